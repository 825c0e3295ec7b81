"""Tables made from any trained model, one kind a file. The config chooses them by file name."""
