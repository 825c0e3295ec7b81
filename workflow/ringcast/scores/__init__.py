"""Forecast verification: scores, confidence intervals and significance tests."""
