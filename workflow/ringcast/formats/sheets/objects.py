"""Tables that are already in Python: DataFrames, Datasets, TimeSeries and dicts; and Parquet."""

import io
import sys
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet

from ringcast.errors import RingcastError
from ringcast.formats.cells import is_date
from ringcast.formats.hints import PLACES, Hints, plain
from ringcast.formats.limits import check_columns, check_size
from ringcast.formats.meaning.interpret import recognition
from ringcast.formats.meaning.time_cells import is_counted
from ringcast.formats.meaning.time_labels import PART_BY_ALIAS
from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.places import place_of
from ringcast.formats.sheet import Column, Sheet, numbered
from ringcast.formats.sheets.variables import columns_of

NAMES_OF_THE_SOURCE = ("Logical_source", "Source_name", "platform", "title", "id")
NAMES_OF_THE_FRAME = ("frame", "coordinates", "coordinate_system", "coord_sys")


def sheet_of(data: object) -> Sheet | None:
    if isinstance(data, pd.DataFrame):
        return from_frame("The DataFrame", "DataFrame", data)
    if _is_instance(data, "xarray", "Dataset"):
        return from_dataset("The Dataset", "xarray Dataset", data)
    if _is_instance(data, "sunpy.timeseries", "GenericTimeSeries"):
        return _from_time_series(data)
    if isinstance(data, Mapping):
        return from_mapping("The dict", "dict", data)
    return None


def from_frame(source: str, format: str, frame: pd.DataFrame) -> Sheet:
    """Convert a DataFrame. Its index counts as columns too, unless it only numbers the rows."""
    columns = [
        Column(_label(label), numbered(frame.iloc[:, position]))
        for position, label in enumerate(frame.columns)
    ]
    labels = [column.label for column in columns]
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    from_index = [_index_column(level) for level in levels if not _numbers_rows(level)]
    columns = [column for column in from_index if column.label not in labels] + columns
    wind_at = frame.attrs.get("wind_at")
    wind_at = wind_at if wind_at in PLACES else None
    return Sheet(source, format, columns, wind_at=wind_at, row_word="row")


def read_parquet(source: str, content: bytes) -> Sheet:
    with refused_if_damaged(f"{source} is not a whole Parquet file"):
        about = pyarrow.parquet.read_metadata(io.BytesIO(content))
        check_columns(source, about.num_columns)
        check_size(source, 8 * about.num_rows * about.num_columns, len(content))
        return from_frame(source, "Parquet", pd.read_parquet(io.BytesIO(content)))


def from_dataset(source: str, format: str, dataset: Any) -> Sheet:
    """Convert the variables of an xarray Dataset that run along the time dimension."""
    dimension = _time_dimension(source, dataset)
    columns = []
    for name, variable in dataset.variables.items():
        if dimension not in variable.dims:
            continue
        values = variable.transpose(dimension, ...).values
        is_the_time = name == dimension and values.dtype.kind == "M"
        columns += columns_of("time" if is_the_time else str(name), values, variable.attrs)
    about = " ".join(str(dataset.attrs.get(key, "")) for key in NAMES_OF_THE_SOURCE)
    frame_keys = [key for key in dataset.attrs if str(key).lower() in NAMES_OF_THE_FRAME]
    comments = [f"{key}: {dataset.attrs[key]}" for key in frame_keys]
    return Sheet(source, format, columns, comments, wind_at=place_of(about), row_word="row")


def from_mapping(source: str, format: str, given: Mapping[Any, Any]) -> Sheet:
    """Convert a dict of arrays. A single value holds for every row; other keys become comments."""
    check_columns(source, len(given))
    known = {label for label in given if _is_known(label)}
    if any(isinstance(given[label], pd.Series | Mapping) for label in known or given):
        with refused_if_damaged(f"{source} is not a table"):
            return from_frame(source, format, pd.DataFrame(dict(given)))
    lists = {label: len(each) for label, each in given.items() if _is_list(each)}
    lengths = {label: length for label, length in lists.items() if label in known} or lists
    if len(set(lengths.values())) != 1:
        found = ", ".join(f"{label} has {length}" for label, length in lengths.items())
        raise RingcastError(f"{source} must hold columns of one length: {found or 'it has none'}.")
    rows = max(lengths.values())
    has_dates = any(_has_dates(label, given[label]) for label in lengths if rows)
    sheet = Sheet(source, format, [], row_word="row")
    for label, each in given.items():
        is_constant = label not in lists and _is_constant(label, each, has_dates)
        if is_constant or lists.get(label) == rows:
            values = _as_array(source, label, each)
            attributes = {"units": getattr(values, "unit", None)}  # of an astropy Quantity
            values = values if values.ndim else np.full(rows, values)
            sheet.columns += columns_of(str(label), values, attributes)
        else:
            sheet.comments += as_comments({label: each})
    return sheet


def as_comments(keys: Mapping[Any, Any]) -> list[str]:
    """Flatten keys into comments, so that {"units": {"bz": "pT"}} becomes "units: bz: pT"."""
    comments = []
    for key, value in keys.items():
        parts = as_comments(value) if isinstance(value, Mapping) else [str(value)[:1000]]
        comments += [f"{key}: {part}" for part in parts]
    return comments


def _is_known(label: object) -> bool:
    """Whether the label names the time or a quantity."""
    return recognition([Column(str(label), pd.Series([], dtype=object))], Hints()) > 0


def _is_list(values: Any) -> bool:
    return isinstance(values, list | tuple | range) or bool(getattr(values, "shape", ()))


def _has_dates(label: object, values: Any) -> bool:
    first = Column(str(label), pd.Series([str(values[0])]))
    return is_date(first.cells[0]) or is_counted(first)


def _is_constant(label: object, value: Any, has_dates: bool) -> bool:
    """Whether a single value is a column. A date or a year beside the rows' own dates is not."""
    if has_dates and (is_date(str(value)) or PART_BY_ALIAS.get(plain(label), "zone") != "zone"):
        return False
    if isinstance(value, str):
        return _is_known(label)
    return not isinstance(value, Mapping) and label != "status"


def _as_array(source: str, label: object, values: Any) -> np.ndarray:
    if _is_instance(values, "astropy.time", "Time"):
        return values.utc.datetime64
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "fiu":
        return np.ma.filled(values.astype(float), np.nan)
    try:
        return np.asanyarray(values)
    except ValueError as error:
        raise RingcastError(f"{source}: '{label}' is not one column of values.") from error


def _from_time_series(series: Any) -> Sheet:
    sheet = from_frame("The TimeSeries", "sunpy TimeSeries", series.to_dataframe())
    for column in sheet.columns:
        column.unit = str(series.units.get(column.label, ""))
    about = [str(meta.get(key, "")) for meta in series.meta.metas for key in NAMES_OF_THE_SOURCE]
    sheet.wind_at = place_of(" ".join(about))
    return sheet


def _is_instance(data: object, module: str, name: str) -> bool:
    """Test the type without importing its library, which is loaded if the object comes from it."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def _label(label: object) -> str:
    """Join the levels of a column's label, such as a name and a unit."""
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if not str(part).startswith("Unnamed: "))


def _numbers_rows(index: pd.Index) -> bool:
    return index.name is None and pd.api.types.is_numeric_dtype(index)


def _index_column(index: pd.Index) -> Column:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    label = "time" if isinstance(index, pd.DatetimeIndex) else str(index.name or "")
    return Column(label, numbered(index))


def _time_dimension(source: str, dataset: Any) -> Any:
    """Choose the dimension that most variables use, preferring that of a variable of times."""
    if not dataset.sizes:
        raise RingcastError(f"{source} holds no arrays.")
    of_times = [
        variable.dims[0]
        for variable in dataset.variables.values()
        if variable.ndim == 1 and variable.dtype.kind == "M"
    ]
    uses = Counter(each for variable in dataset.variables.values() for each in set(variable.dims))
    return max(of_times or dataset.sizes, key=lambda each: (uses[each], dataset.sizes[each]))
