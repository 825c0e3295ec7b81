"""The config as Snakemake's jobs. The Snakefile imports this, so it stays light."""
