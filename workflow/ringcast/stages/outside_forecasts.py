"""Turn a user's own forecasts into a forecast table with the study's rows."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.forecast_table import read_entry
from ringcast.planning.as_planned import require_unchanged
from ringcast.scores.checked import OUTPUTS, target_of
from ringcast.scores.rules import checked_with_rules
from ringcast.storage.files import files_in, outdated_path
from ringcast.storage.tables import read_table, write_table
from ringcast.targets import DAILY_PEAKS, HIGHEST_KP
from ringcast.training.forecasts import KEY


def run(entry: Path, rows: Path, output: Path) -> None:
    study = read_table(rows)
    entered = read_entry(entry)
    require_unchanged(files_in(entry))
    target = target_of({output.stem: study})
    if target == HIGHEST_KP:
        entered = _with_alarm(entered, study.attrs["threshold"])
    key = ["time", "lead_minutes"]
    if _shares_storms(study, entered):  # overlapping storms may each have their own forecast
        key.append("storm")
    else:
        entered = entered.drop(columns="storm", errors="ignore")
    try:
        entered = _checked(entered, output.stem, study)
    except RingcastError as error:
        raise RingcastError(f"{entry}: {error}") from None
    levels = [column for column in entered if target.level_of(column)]
    entered = entered.filter([*key, *OUTPUTS, *levels, "threshold"])
    shared = study.filter([*KEY, "observed", "issued", "target", "has_images", "caveat"])
    table = shared.merge(entered, on=key, how="left")
    forecast_columns = entered.columns.difference(key)
    lacking = table[table[forecast_columns].isna().any(axis=1)]
    about = study.attrs | {"model": output.stem, "gap_filling": "unknown"}
    if target in DAILY_PEAKS.values() and 0 < len(lacking) < len(table):
        table = table.drop(lacking.index).reset_index(drop=True)  # as forecasters issue once a day
        about["partial"] = True
    elif len(lacking):
        first = lacking.iloc[0]
        raise RingcastError(
            f"{entry} has no forecast for {len(lacking)} of the study's {len(table)} rows, "
            f"first at time {first['time']} and lead time {first['lead_minutes']} minutes. "
            f"All models are scored on the same rows, which are those of {rows}."
        )
    write_table(output, table, **about)
    outdated_path(output).unlink(missing_ok=True)


def _with_alarm(entered: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Take a forecast that reaches the threshold for an alarm, and pick its probability."""
    if "forecast" in entered and "alarm" not in entered:
        entered = entered.assign(alarm=HIGHEST_KP.reaches(entered["forecast"], threshold))
    return entered.rename(columns={HIGHEST_KP.level_column(threshold): "probability"})


def _checked(entered: pd.DataFrame, name: str, study: pd.DataFrame) -> pd.DataFrame:
    """Validate the entry against the study's threshold. The study supplies the observations."""
    target = target_of({name: study})
    entered = entered.assign(observed=target.quiet)
    entered.attrs = {"model": name}
    return checked_with_rules(entered, study.attrs.get("threshold"), target.text)[name]


def _shares_storms(study: pd.DataFrame, entered: pd.DataFrame) -> bool:
    if "storm" not in entered:
        return False
    return not set(study["storm"].dropna()).isdisjoint(entered["storm"])
