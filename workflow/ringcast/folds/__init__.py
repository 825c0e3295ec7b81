"""Splitting the data into training, validation and test rows."""
