"""Turn the config into Snakemake's jobs. The Snakefile imports this, so it stays light."""
