"""Forecasts of geomagnetic storms."""

from typing import Any

from ringcast.errors import RingcastError

__all__ = ["RingcastError", "forecast", "read"]


def __getattr__(name: str) -> Any:
    if name in ("forecast", "read"):  # on first use, since the Snakefile must not wait for pandas
        from ringcast.forecasting import api

        return getattr(api, name)
    raise AttributeError(f"module 'ringcast' has no attribute '{name}'")
