"""Interpreting a sheet: its columns of time, quantities and status, their units and frames."""
