"""Tables made from trained models, one kind a file. The config chooses them by file name."""
