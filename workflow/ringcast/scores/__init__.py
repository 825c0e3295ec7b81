"""Forecast tables to numbers."""
