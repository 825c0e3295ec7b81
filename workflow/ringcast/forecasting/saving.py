"""Writing a table of forecasts or outlooks, in the format that its file's name gives."""

from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.storage.files import atomic, write_text
from ringcast.storage.tables import TABLE_VERSION, write_csv, write_table
from ringcast.targets import Target

SUFFIXES = (".csv", ".parquet", ".json", ".nc")
DIMENSIONS = ["model", "issued", "lead_minutes", "day", "level"]
# xarray would turn a coordinate in "minutes" or "days" into a timedelta.
OWN_UNITS = {"lead_minutes": "min", "day": "d", "ap": "2 nT", "g_level": "1", "alarm": "1"}
IN_UNITS_OF_THE_INDEX = (
    *("observed", "forecast", "q05", "q95", "persistence"),
    *("threshold", "level", "lowest", "highest"),
)
LONG_NAMES = {
    "issued": "issue time (UTC)",
    "time": "start of the bin from which the lead time counts (UTC)",
    "lead_minutes": "lead time",
    "observed": "observed {index}",
    "forecast": "forecast of {index}",
    "q05": "5% quantile of {index}",
    "q95": "95% quantile of {index}",
    "persistence": "last {index} known at the issue time",
    "probability": "probability that {index} reaches the level or threshold",
}


def save_table(path: Path, table: pd.DataFrame, indices: list[Target]) -> None:
    """Write the table, which holds forecasts of these indices."""
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        write_table(path, table, gap_filling="hold")
    elif suffix == ".json":
        write_text(path, table.to_json(orient="records", date_format="iso", date_unit="s"))
    elif suffix == ".nc":
        _write_netcdf(path, table, indices)
    else:
        write_csv(path, table)


def _write_netcdf(path: Path, table: pd.DataFrame, indices: list[Target]) -> None:
    """Write a variable for each column, along the issue time and the lead time or day."""
    units = {index.unit for index in indices}
    if len(units) > 1:
        raise RingcastError(
            f"Cannot write {path}: the models' indices have different units, and a variable of "
            "netCDF has only one. Write a file for each index."
        )
    name = " or ".join(dict.fromkeys(index.name for index in indices))
    table = table.drop(columns="storm", errors="ignore")  # which only a study fills
    text = table.select_dtypes(["object", "string"]).columns
    table = table.astype(dict.fromkeys(text, object))
    dataset = table.set_index([each for each in DIMENSIONS if each in table]).to_xarray()
    for column in text.intersection(list(dataset)):
        dataset[column] = dataset[column].fillna("").astype(str)
    for column, variable in dataset.variables.items():
        variable.attrs = _attributes(str(column), name, indices[0].unit)
    dataset.attrs = {"title": f"Forecasts of {name} by ringcast", "format_version": TABLE_VERSION}
    with atomic(path) as partial:
        dataset.to_netcdf(partial, engine="netcdf4")


def _attributes(column: str, index: str, unit: str) -> dict[str, Any]:
    """Describe a variable, as the CF conventions do. A number without a unit has the unit 1."""
    attributes = {}
    if column in LONG_NAMES:
        attributes["long_name"] = LONG_NAMES[column].format(index=index)
    if column in OWN_UNITS:
        attributes["units"] = OWN_UNITS[column]
    elif column.startswith("probability"):
        attributes["units"] = "1"
    elif column.startswith(IN_UNITS_OF_THE_INDEX):
        attributes["units"] = unit or "1"
    return attributes
