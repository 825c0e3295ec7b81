"""Forecasts of geomagnetic storms."""

from typing import Any

from ringcast.errors import RingcastError

__all__ = ["RingcastError", "forecast"]


def __getattr__(name: str) -> Any:
    if name == "forecast":  # on first use, since the Snakefile must not wait for pandas
        from ringcast.operation.api import forecast

        return forecast
    raise AttributeError(f"module 'ringcast' has no attribute '{name}'")
