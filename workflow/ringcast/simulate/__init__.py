"""A made-up archive for the demo and the tests."""
