"""Forecasts from a user's own data, with a model that is already trained."""
