"""What the forecasts of a storm, days ahead, share."""
