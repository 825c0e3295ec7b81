"""The config, checked and turned into jobs. The Snakefile imports this, so it stays light."""
