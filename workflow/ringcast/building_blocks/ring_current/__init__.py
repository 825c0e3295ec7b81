"""The parts of the model `ringcast`."""
