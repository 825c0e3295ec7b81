"""A user's forecast table, checked and split by model."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.scores.alignment import ROW_KEY, Forecasts

NEEDED = ["time", "lead_minutes", "observed"]
OUTPUTS = ["forecast", "q05", "q95", "probability", "alarm"]
UNNAMED = "forecast"


def by_model(table: Any) -> Forecasts:
    """Each model's rows, with the columns that it fills. The table itself is left as it is."""
    if not isinstance(table, pd.DataFrame):
        raise RingcastError(
            f"A forecast table is a DataFrame, not a {type(table).__name__}. "
            "ringcast.load_forecasts reads a study's."
        )
    name = table.attrs.get("model", UNNAMED)
    table = _with_our_types(table)
    if "model" not in table:
        return {name: _filled(table, name)}
    names = table["model"].fillna(name).astype(str)
    parts = table.drop(columns="model").groupby(names, sort=False)
    return {str(model): _filled(rows, str(model)) for model, rows in parts}


def _with_our_types(table: pd.DataFrame) -> pd.DataFrame:
    in_index = [name for name in table.index.names if name and name not in table]
    table = table.reset_index(in_index or None, drop=not in_index).reset_index(drop=True)
    table.attrs = {}
    if missing := [name for name in NEEDED if name not in table]:
        raise RingcastError(f"The forecast table has no column {', '.join(missing)}.")
    if table.empty:
        raise RingcastError("The forecast table has no rows.")
    for name in table.columns.intersection(["time", "issued", *NEEDED, *OUTPUTS]):
        try:
            table[name] = (
                _as_times(table[name]) if name in ("time", "issued") else _as_floats(table[name])
            )
        except (ValueError, TypeError) as error:
            cause = str(error).partition(". ")[0]
            raise RingcastError(f"The forecast table's {name} cannot be read: {cause}.") from None
    leads = table["lead_minutes"]
    if table["time"].isna().any() or not ((leads >= 0) & (leads % 1 == 0)).all():
        raise RingcastError("Each row needs a time, and a lead in whole minutes.")
    storm = table.get("storm", pd.Series(pd.NA, table.index))
    names = storm.convert_dtypes().astype("string")  # so that 7.0 is storm 7
    return table.assign(lead_minutes=leads.astype(int), storm=names)


def _as_times(column: pd.Series) -> pd.Series:
    """In UTC, without a zone."""
    if pd.api.types.is_numeric_dtype(column) and column.notna().any():
        raise ValueError("it holds numbers, not times")
    return pd.to_datetime(column, utc=True, format="ISO8601").dt.tz_localize(None).dt.as_unit("ns")


def _as_floats(column: pd.Series) -> pd.Series:
    return pd.to_numeric(column).astype(float)


def _filled(rows: pd.DataFrame, model: str) -> pd.DataFrame:
    """Where models share a table, each has empty columns for what only others give."""
    empty = [
        name for name in [*OUTPUTS, "issued", "seed"] if name in rows and rows[name].isna().all()
    ]
    rows = rows.drop(columns=empty)
    if "forecast" not in rows and "probability" not in rows:
        raise RingcastError(f"The table of '{model}' has neither forecast nor probability.")
    if ("q05" in rows) != ("q95" in rows):
        raise RingcastError(f"The table of '{model}' must give both q05 and q95, or neither.")
    if "probability" in rows and not rows["probability"].dropna().between(0, 1).all():
        raise RingcastError(f"A probability of '{model}' does not lie between 0 and 1.")
    return rows


def fit_to_score(forecasts: Forecasts) -> Forecasts:
    """Less the rows that were not observed. To drop a row without a forecast would flatter."""
    scored = {}
    for model, table in forecasts.items():
        rows = table.dropna(subset="observed")
        if rows.empty:
            raise RingcastError(f"No row of '{model}' has an observation to be scored against.")
        is_lacking = ~np.isfinite(rows.filter(OUTPUTS)).all(axis=1)
        if is_lacking.any():
            raise RingcastError(
                f"'{model}' has no forecast for {is_lacking.sum()} rows that were observed, first "
                f"at {rows['time'][is_lacking].min()}. Fill them, or drop them from the table."
            )
        key = list(rows.columns.intersection([*ROW_KEY, "issued", "seed"]))
        is_repeated = rows.filter([*key, *OUTPUTS]).drop_duplicates().duplicated(key)
        if is_repeated.any():
            raise RingcastError(
                f"'{model}' has two different forecasts for one time and lead. If the table "
                "holds several models, name them in a column `model`."
            )
        scored[model] = rows
    return scored
