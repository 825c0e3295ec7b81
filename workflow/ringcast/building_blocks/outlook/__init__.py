"""The parts of the model `ringcast_outlook`."""
