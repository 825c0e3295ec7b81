"""Read and validate the config. The Snakefile imports this, so it stays light."""
