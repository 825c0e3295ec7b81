"""Readers by name, so that a job imports only the one it uses."""

from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name

import pandas as pd


def reader(name: str) -> Callable[[Path], pd.DataFrame]:
    """Import a reader by its name, such as "cdf:read_field"."""
    return resolve_name(f"ringcast.formats.{name}")
