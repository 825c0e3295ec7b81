"""Analyses of any trained model, one in each file. The config chooses them by file name."""
