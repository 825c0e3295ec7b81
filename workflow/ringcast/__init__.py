"""Forecasts of geomagnetic storms."""

from pkgutil import resolve_name
from typing import Any

from ringcast.errors import RingcastError

# Each is imported on first use, since the Snakefile must not wait for pandas.
_MODULES = {
    "SNAKEFILE": "cli.workflow",
    "compare": "scores.api",
    "explain": "forecasting.api",
    "fetch": "forecasting.api",
    "forecast": "forecasting.api",
    "load_forecasts": "verification.loading",
    "outlook": "forecasting.days_ahead.api",
    "plot": "report.api",
    "read": "forecasting.api",
    "score": "scores.api",
}
__all__ = ["RingcastError", *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return resolve_name(f"ringcast.{_MODULES[name]}:{name}")
    raise AttributeError(f"module 'ringcast' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
