"""Each input's part in a forecast."""
