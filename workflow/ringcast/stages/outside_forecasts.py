"""Turn a user's own forecasts into a forecast table with the study's rows."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.entry import read_entry
from ringcast.planning.as_planned import require_unchanged
from ringcast.scores.checked import OUTPUTS
from ringcast.scores.rules import from_a_caller
from ringcast.storage.files import outdated_path
from ringcast.storage.tables import read_table, write_table
from ringcast.training.forecasts import KEY


def run(entry: Path, rows: Path, output: Path) -> None:
    ours = read_table(rows)
    theirs = read_entry(entry)
    require_unchanged([entry])
    key = ["time", "lead_minutes"]
    if _shares_storms(ours, theirs):  # where two overlap, it may give each its own forecast
        key.append("storm")
    else:
        theirs = theirs.drop(columns="storm", errors="ignore")
    try:
        theirs = _checked(theirs, output.stem, ours.attrs.get("threshold"))
    except RingcastError as error:
        raise RingcastError(f"{entry}: {error}") from None
    theirs = theirs.filter([*key, *OUTPUTS, "threshold"])
    table = ours.filter([*KEY, "observed", "has_images", "caveat"]).merge(
        theirs, on=key, how="left"
    )
    forecast_columns = theirs.columns.difference(key)
    lacking = table[table[forecast_columns].isna().any(axis=1)]
    if len(lacking):
        first = lacking.iloc[0]
        raise RingcastError(
            f"{entry} has no forecast for {len(lacking)} of the study's {len(table)} rows, "
            f"first at time {first['time']} and lead {first['lead_minutes']} minutes. "
            f"All models are scored on the same rows, which are those of {rows}."
        )
    write_table(output, table, **ours.attrs | {"model": output.stem, "gap_filling": "unknown"})
    outdated_path(output).unlink(missing_ok=True)


def _checked(theirs: pd.DataFrame, name: str, threshold: float | None) -> pd.DataFrame:
    """The observations are the study's, and so must the threshold be."""
    theirs = theirs.assign(observed=0.0)
    theirs.attrs = {"model": name}
    return from_a_caller(theirs, threshold)[name]


def _shares_storms(ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    if "storm" not in theirs:
        return False
    return not set(ours["storm"].dropna()).isdisjoint(theirs["storm"])
