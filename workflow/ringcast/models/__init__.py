"""One forecasting method a file."""
