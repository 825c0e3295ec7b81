"""The config, read and checked. The Snakefile imports this, so it stays light."""
