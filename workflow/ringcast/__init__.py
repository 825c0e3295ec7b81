"""Forecasts of geomagnetic storms."""
