"""A simulated archive for the demo and the tests."""
