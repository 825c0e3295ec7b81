"""Columns from named arrays with attributes, as CDF, netCDF, HAPI and xarray have them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ringcast.formats.sheet import Column, numbered

UNIT_KEYS = ("units", "UNITS", "unit", "Units")
DESCRIPTION_KEYS = ("CATDESC", "description", "long_name")
FILL_KEYS = ("FILLVAL", "_FillValue", "missing_value", "fill")
FRAME_KEYS = ("COORDINATE_SYSTEM", "coordinate_system", "coordinateSystemName", "frame")
NOT_CARTESIAN = re.compile(r"polar|spherical|angle|latitude", re.IGNORECASE)


def columns_of(name: str, values: Any, attributes: Mapping[str, Any]) -> list[Column]:
    """Make one column, or one for each component, with NaN for fill values."""
    values = without_fills(np.asarray(values), attributes)
    if values.ndim == 1 or values[:1].size == 1:
        cells = [values.reshape(-1)]
    elif values.ndim == 2 and values.shape[1] == 3:
        cells = list(values.T)
    else:  # such as a spectrum, which is listed once and is not a known quantity
        return [Column(f"{name} array", numbered(values.reshape(len(values), -1)[:, 0]))]
    labels = component_labels(name, len(cells), attributes)
    return [
        described(Column(label, numbered(cells[position])), attributes, position)
        for position, label in enumerate(labels)
    ]


def component_labels(name: str, count: int, attributes: Mapping[str, Any]) -> list[str]:
    """Label a variable's components, such as BGSM x, BGSM y and BGSM z."""
    if count == 1:
        return [name]
    if count == 3 and not NOT_CARTESIAN.search(_first_of(attributes, DESCRIPTION_KEYS)):
        return [f"{name} {axis}" for axis in "xyz"]
    return [f"{name} part {number} of {count}" for number in range(1, count + 1)]


def described(column: Column, attributes: Mapping[str, Any], component: int = 0) -> Column:
    """Give the column the unit, frame and description in the attributes."""
    column.unit = _first_of(attributes, UNIT_KEYS, component)
    frame = _first_of(attributes, FRAME_KEYS)
    column.description = frame or _first_of(attributes, DESCRIPTION_KEYS)
    return column


def without_fills(values: np.ndarray, attributes: Mapping[str, Any]) -> np.ndarray:
    fills = [fill for key in FILL_KEYS for fill in _numbers(attributes.get(key))]
    if values.dtype.kind not in "fiu" or not fills:
        return values
    values = values.astype(float)
    is_fill = np.isclose(values[..., None], fills, rtol=1e-6, atol=0).any(axis=-1)
    return np.where(is_fill, np.nan, values)


def _numbers(attribute: Any) -> list[float]:
    try:
        return [] if attribute is None else list(np.ravel(attribute).astype(float))
    except (ValueError, TypeError):
        return []


def _first_of(attributes: Mapping[str, Any], keys: tuple[str, ...], component: int = 0) -> str:
    """Read the first of these attributes that is present. It may have a value per component."""
    for key in keys:
        value = attributes.get(key)
        if isinstance(value, list | np.ndarray) and np.ndim(value) and len(value):
            value = value[min(component, len(value) - 1)]
        if value is not None:
            return str(value).strip()
    return ""
