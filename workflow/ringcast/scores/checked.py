"""Validation of a forecast table, whether it comes from a model, a file or a caller.

It converts what has only one meaning, and refuses the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.quantities import QUANTITIES
from ringcast.targets import DST, KNOWN, Target, find_target

Forecasts = dict[str, pd.DataFrame]  # forecast tables by model
ROW_KEY = ["lead_minutes", "storm", "time"]
REQUIRED = ["time", "lead_minutes", "observed"]
POINTS = ["forecast", "q05", "q95"]  # in the unit of the index
OF_A_THRESHOLD = ["probability", "alarm"]
OUTPUTS = [*POINTS, *OF_A_THRESHOLD]
ONE_FOR_A_MODEL = ["threshold", "step_minutes", "study_seed", "baseline"]
UNNAMED = "forecast"
LONGEST_LEAD_MINUTES = 366 * 24 * 60
FILL_VALUES = np.array([999, 999.9, 999.99], np.float32)  # of either sign
SMALLEST_LARGE_FILL = 9999
WORDS_FOR_FLAGS = {"true": "1", "false": "0"}


def by_model(table: Any, target: str | None = None) -> Forecasts:
    """Check a caller's table, and split it by its column `model`. The original is unchanged."""
    if not isinstance(table, pd.DataFrame):
        raise RingcastError(
            f"A forecast table is a DataFrame, not a {type(table).__name__}. "
            "ringcast.load_forecasts reads a study's."
        )
    name = table.attrs.get("model", UNNAMED)
    target = target or table.attrs.get("target")
    table = _with_target(_with_plain_index(table, name), name, target)
    if "model" not in table or table.empty:
        return {name: _checked(table, name)}
    names = table["model"].astype(object).fillna(name).astype(str)
    parts = table.drop(columns="model").groupby(names, sort=False)
    return {str(model): _checked(rows, str(model)) for model, rows in parts}


def checked(table: pd.DataFrame, model: str) -> pd.DataFrame:
    """Check one model's table. Returns it in standard types, with each row once."""
    return _checked(_with_target(_with_plain_index(table, model), model, None), model)


def target_of(forecasts: Forecasts) -> Target:
    """Find the one target of checked tables. Without a column `target`, it is an index like Dst."""
    texts = {rows["target"].iloc[0] for rows in forecasts.values() if "target" in rows}
    targets = [find_target(text) for text in sorted(texts)]
    if len(targets) > 1:
        listed = " and ".join(target.name for target in targets)
        raise RingcastError(f"The forecasts are of different targets: {listed}.")
    return targets[0] if targets else DST


def _with_target(table: pd.DataFrame, model: str, given: str | None) -> pd.DataFrame:
    """Name the target in every row. A column of numbers with that label is the user's own."""
    texts = [given] if given else []
    if "target" in table and not pd.api.types.is_numeric_dtype(table["target"]):
        texts += list(table["target"].dropna().astype(str).unique())
    targets = {}
    for text in texts:
        try:
            target = find_target(str(text))
        except ValueError as error:
            raise RingcastError(f"The target of '{model}' {error}, not {text!r}.") from None
        targets[target.text] = target
    if len(targets) > 1:
        listed = " and ".join(target.name for target in targets.values())
        raise RingcastError(f"The table of '{model}' has several targets: {listed}.")
    table = table.drop(columns="target", errors="ignore")
    return table.assign(target=next(iter(targets))) if targets else table


def _with_plain_index(table: pd.DataFrame, model: str) -> pd.DataFrame:
    """Number the rows from 0, as the error messages do."""
    if len(twice := table.columns[table.columns.duplicated()]):
        raise RingcastError(f"The table of '{model}' has two columns {twice[0]}.")
    in_index = [name for name in table.index.names if name and name not in table]
    table = table.reset_index(in_index or None, drop=not in_index).reset_index(drop=True)
    table.attrs = {}
    return table


def _checked(table: pd.DataFrame, model: str) -> pd.DataFrame:
    if missing := [name for name in REQUIRED if name not in table]:
        raise RingcastError(f"The table of '{model}' has no column {', '.join(missing)}.")
    if table.empty:
        raise RingcastError(f"The table of '{model}' has no rows.")
    # Where models share a table, each has empty columns for what only others give.
    optional = table.columns.intersection([*OUTPUTS, *ONE_FOR_A_MODEL, "issued", "seed"])
    table = table.drop(columns=[name for name in optional if table[name].isna().all()])
    if "forecast" not in table and "probability" not in table:
        raise RingcastError(f"The table of '{model}' has neither forecast nor probability.")
    if ("q05" in table) != ("q95" in table):
        raise RingcastError(f"The table of '{model}' must give both q05 and q95, or neither.")
    rows = _Rows(table.copy(deep=False), model)
    rows.convert_types()
    rows.check_values()
    rows.drop_copies()
    rows.check_storms()
    rows.check_seeds()
    return rows.table


@dataclass
class _Rows:
    table: pd.DataFrame
    model: str

    def refuse(self, is_bad: pd.Series, column: str, cause: str) -> None:
        """Raise an error for the first bad row, if there is one."""
        if not is_bad.any():
            return
        row = self.table.loc[is_bad.idxmax()]
        raise RingcastError(
            f"In the table of '{self.model}', {column} {cause}: {row[column]} in row {row.name} "
            f"(time {row['time']}, lead_minutes {row['lead_minutes']})."
        )

    def convert_types(self) -> None:
        table = self.table
        for name, convert in CONVERSIONS.items():
            if name in table:
                converted = convert(table[name])
                self.refuse(converted.isna() & table[name].notna(), name, "cannot be read")
                table[name] = converted
        for name in table.columns.intersection(["time", "lead_minutes", "issued", "seed"]):
            self.refuse(table[name].isna(), name, "is missing")
        leads = table["lead_minutes"]
        is_whole = leads.between(0, LONGEST_LEAD_MINUTES) & (leads % 1 == 0)
        self.refuse(~is_whole, "lead_minutes", "must be whole minutes, from 0 up to a year")
        table["lead_minutes"] = leads.astype(int)
        storm = table.get("storm", pd.Series(pd.NA, table.index))
        table["storm"] = storm.convert_dtypes().astype("string")  # so that 7.0 is storm 7

    def check_values(self) -> None:
        table = self.table
        target = target_of({self.model: table})
        self.check_range(target)
        if "q05" in table:
            self.refuse(table["q05"] > table["q95"], "q05", "is above q95")
        if "probability" in table:
            is_outside = (table["probability"] < 0) | (table["probability"] > 1)
            self.refuse(is_outside, "probability", "must lie between 0 and 1")
        for name in table.columns.intersection(["alarm", "complete", "baseline"]):
            self.refuse(~table[name].isin([0, 1, np.nan]), name, "must be 0 or 1, or false or true")
        for name in table.columns.intersection(ONE_FOR_A_MODEL):
            first = table[name].dropna().iloc[0]
            self.refuse(table[name] != first, name, f"must be the same in all rows, as {first:g}")
        if "threshold" in table:
            is_level = table["threshold"].between(*_possible(target))
            is_level &= target.is_storm_level(table["threshold"].iloc[0])
            cause = f"must be {target.storm_levels_in_words}"
            if "target" not in table:
                cause += ", unless a column `target` names another index, such as kp"
            self.refuse(~is_level, "threshold", cause)
        if "step_minutes" in table:
            self.refuse(~(table["step_minutes"] > 0), "step_minutes", "must be above 0")

    def check_range(self, target: Target) -> None:
        """Refuse fill values, and observations that the index cannot take."""
        table = self.table
        nines_up_to = QUANTITIES[target.key].nines_up_to if target.key in QUANTITIES else 0
        for name in table.columns.intersection(["observed", "persistence", *POINTS]):
            size = table[name].abs()
            is_fill = size.astype("float32").isin(FILL_VALUES) | (size >= SMALLEST_LARGE_FILL)
            is_fill &= (size > nines_up_to) & (target.key in KNOWN)  # any other may be so large
            self.refuse(is_fill | np.isinf(size), name, "is infinite or a fill value")
        lowest, highest = _possible(target)
        cause = f"must lie between {lowest} and {target.with_unit(str(highest))}"
        is_impossible = (table["observed"] < lowest) | (table["observed"] > highest)
        self.refuse(is_impossible, "observed", cause)

    def drop_copies(self) -> None:
        """Count a repeated row once, and refuse two rows that disagree."""
        key = _key(self.table)
        if not self.table.duplicated(key).any():
            return
        values = list(self.table.columns.intersection(["observed", *OUTPUTS]))
        self.table = self.table.drop_duplicates([*key, *values])
        scored = self.table.dropna(subset="observed")
        for name in values:
            differs = scored.duplicated(key) & ~scored.duplicated([*key, name])
            cause = (
                "has two different values for one time and lead time (if the table holds "
                "several models, name them in a column `model`)"
            )
            self.refuse(differs, name, cause)

    def check_storms(self) -> None:
        """Refuse a row that is both in a storm and in none. Storms may overlap."""
        is_outside = self.table["storm"].isna()
        if is_outside.any() and not is_outside.all():
            key = [name for name in _key(self.table) if name != "storm"]
            is_repeated = self.table.duplicated(key, keep=False)
            self.refuse(is_outside & is_repeated, "storm", "is missing in a copy of another row")

    def check_seeds(self) -> None:
        table = self.table.dropna(subset="observed")
        if "seed" in table:
            key = [name for name in _key(table) if name != "seed"]
            seeds_of_row = table.groupby(key, dropna=False)["seed"].transform("size")
            is_lacking = seeds_of_row < self.table["seed"].nunique()
            self.refuse(is_lacking, "seed", "has a row that another seed lacks")


def _possible(target: Target) -> tuple[float, float]:
    if target.key in QUANTITIES:
        return QUANTITIES[target.key].possible
    lowest, highest = target.bounds
    return (-np.inf if lowest is None else lowest, np.inf if highest is None else highest)


def _key(table: pd.DataFrame) -> list[str]:
    return list(table.columns.intersection([*ROW_KEY, "issued", "seed"]))


def _as_times(column: pd.Series) -> pd.Series:
    """Convert to UTC without a zone. A number is not accepted as a time."""
    if pd.api.types.is_numeric_dtype(column):
        return pd.Series(pd.NaT, column.index)
    times = pd.to_datetime(column, utc=True, format="ISO8601", errors="coerce").dt.tz_localize(None)
    return times.where(times.between(pd.Timestamp.min, pd.Timestamp.max)).dt.as_unit("ns")


def _as_numbers(column: pd.Series) -> pd.Series:
    if column.dtype.kind in "mM":  # which pandas would turn into counts of nanoseconds
        return pd.Series(np.nan, column.index)
    return pd.to_numeric(column, errors="coerce").astype(float)


def _as_index(column: pd.Series) -> pd.Series:
    """Convert to numbers, but not from booleans, which are events and not values of the index."""
    return _as_numbers(column).mask(pd.Series(pd.api.types.is_bool_dtype(column), column.index))


def _as_minutes(column: pd.Series) -> pd.Series:
    """Convert numbers or durations, such as a Timedelta or its text in a CSV, to minutes."""
    minutes = _as_numbers(column)
    lengths = column[minutes.isna()].astype("str")
    return minutes.fillna(pd.to_timedelta(lengths, errors="coerce") / pd.Timedelta(minutes=1))


def _as_flags(column: pd.Series) -> pd.Series:
    if not pd.api.types.is_numeric_dtype(column):
        column = column.astype("str").str.lower().replace(WORDS_FOR_FLAGS)
    return _as_numbers(column)


CONVERSIONS: dict[str, Callable[[pd.Series], pd.Series]] = {
    **dict.fromkeys(["time", "issued"], _as_times),
    "lead_minutes": _as_minutes,
    **dict.fromkeys(["observed", "persistence", *POINTS], _as_index),
    **dict.fromkeys(["probability", "probability_by_then", "threshold"], _as_numbers),
    **dict.fromkeys(["step_minutes", "study_seed"], _as_numbers),
    **dict.fromkeys(["alarm", "complete", "baseline"], _as_flags),
}


def require_forecasts(table: pd.DataFrame, model: str, columns: list[str] = OUTPUTS) -> None:
    """Refuse a row without a number in one of these columns. To drop it would flatter the model."""
    for name in table.columns.intersection(columns):
        is_lacking = ~np.isfinite(_as_numbers(table[name]))
        cause = f"is empty or infinite, so it has no forecast for {is_lacking.sum()} rows"
        _Rows(table, model).refuse(is_lacking, name, cause)


def scorable_rows(forecasts: Forecasts) -> Forecasts:
    """Leave out the rows that were not observed, and require a forecast in all others."""
    scored = {model: table.dropna(subset="observed") for model, table in forecasts.items()}
    for model, rows in scored.items():
        if rows.empty:
            raise RingcastError(f"No row of '{model}' has an observation to be scored against.")
        require_forecasts(rows, model)
    return scored
