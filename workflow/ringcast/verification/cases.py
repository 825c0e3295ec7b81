"""One model's saved forecasts, joined with the observations and with persistence."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR
from ringcast.feed.known import newest_observed
from ringcast.formats.forecast_table import read_forecast_table
from ringcast.formats.reading import Measurements
from ringcast.scores.checked import target_of
from ringcast.scores.rules import DEFAULT_BASELINE, checked_with_rules
from ringcast.scores.stored import load_study
from ringcast.series.periods import index_means, valid_times
from ringcast.targets import DAILY_PEAKS, DST, SYMH, TARGETS, Target
from ringcast.verification.loading import record_in
from ringcast.watch.recorded import (
    recorded_alerts,
    recorded_forecasts,
    recorded_indices,
    recorded_observations,
    watched_threshold,
)
from ringcast.watch.store import Store
from ringcast.watch.watched_models import LIVE_INDICES

ROW_KEY = ["time", "lead_minutes", "issued"]


@dataclass
class Case:
    """A model's checked forecasts of one index, and that index by the start of each bin."""

    model: str
    index: Target
    rows: pd.DataFrame
    observed: pd.Series
    observed_in: str  # where the observations came from

    @property
    def issue_times(self) -> pd.Series:
        return self.rows.get("issued", self.rows["time"])


@dataclass
class Recorded:
    """The alerts that a watcher raised on an index, and the level to verify them at."""

    alerts: pd.DataFrame
    level: float


def read_cases(
    path: Path, files: Measurements | None, index: str | None, threshold: float | None
) -> tuple[list[Case], dict[str, Recorded] | None]:
    """Read a table, a study's folder or a watcher's. Only the last has alerts, by index."""
    if record := record_in(path):
        with closing(Store(record, as_copy=True)) as store:
            return _of_a_record(store, files, index, threshold)
    table = load_study(path) if path.is_dir() else read_forecast_table(path)
    cases = []
    for model, rows in _by_model(table, path):
        rows = _checked(rows, model, index, threshold, files)
        cases.append(_case(model, rows, files))
    return _with_persistence(cases), None


def _of_a_record(
    store: Store, files: Measurements | None, index: str | None, threshold: float | None
) -> tuple[list[Case], dict[str, Recorded]]:
    """Take each index that has observations. A threshold applies to the index that it suits."""
    keys = [index] if index else recorded_indices(store)
    targets = [TARGETS[key] for key in keys if index or key in LIVE_INDICES or _has(files, key)]
    if threshold is not None and not any(each.is_storm_level(threshold) for each in targets):
        raise RingcastError(f"{threshold:g} is not a storm level of any index in {store.path}.")
    cases = []
    alerts = {}
    for target in targets:
        level = watched_threshold(store.path.parent, target)
        raised = recorded_alerts(store, target)
        if threshold is not None and target.is_storm_level(threshold):
            level = threshold
        if level is not None or len(raised):
            alerts[target.key] = Recorded(raised, level or target.threshold)
        table = recorded_forecasts(store, target, level or target.threshold)
        for model, rows in _by_model(table, store.path):
            rows = _checked(rows, model, None, None, None)
            case = _case(model, rows, files if _has(files, target.key) else None)
            if not _has(files, target.key):
                case.observed = recorded_observations(store, target)
                case.observed_in = "the record"
            cases.append(case)
    if files and not any(_has(files, target.key) for target in targets):
        raise RingcastError(f"The files have no index that {store.path} has forecasts of.")
    return _with_persistence(cases), alerts


def _has(files: Measurements | None, index: str) -> bool:
    return files is not None and bool(files.values_of(index).notna().any())


def _by_model(table: pd.DataFrame, path: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    """Split the table before it is checked, since its models may forecast different indices."""
    folds = table["fold"].dropna().unique() if "fold" in table else []
    name = table.attrs.get("model") or (folds[0] if len(folds) == 1 else path.stem)
    names = table["model"].fillna(name) if "model" in table else pd.Series(name, table.index)
    for model, rows in table.drop(columns="model", errors="ignore").groupby(names, sort=False):
        yield str(model), rows


def _checked(
    rows: pd.DataFrame,
    model: str,
    index: str | None,
    threshold: float | None,
    files: Measurements | None,
) -> pd.DataFrame:
    """Check the rows, and name their index. A table of Dst or SYM-H need not say which it is."""
    rows = rows.assign(model=model, observed=rows.get("observed", float("nan")))
    stated = rows.attrs.get("target")
    if index and stated and index != stated:
        raise RingcastError(f"The forecasts of '{model}' are of {stated}, not of {index}.")
    (rows,) = checked_with_rules(rows, threshold, index).values()
    if "target" in rows:
        return rows
    valid = valid_times(rows)
    is_hourly = (valid == valid.dt.floor(HOUR)).all()
    has_only_symh = _has(files, SYMH.key) and not _has(files, DST.key)
    is_symh = not is_hourly or (has_only_symh and "issued" not in rows)
    return rows.assign(target=SYMH.key if is_symh else DST.key)


def _case(model: str, rows: pd.DataFrame, files: Measurements | None) -> Case:
    """Take the observations from the files if there are any, and otherwise from the table."""
    index = target_of({model: rows})
    valid = valid_times(rows)
    if files is None:
        return Case(
            model, index, rows, rows["observed"].groupby(valid).first().dropna(), "the table"
        )
    if not _has(files, index.key):
        raise RingcastError(f"'{model}' forecasts {index.name}, and the files have none.")
    observed = index_means(files.values_of(index.key), index.step)
    rows = rows.assign(observed=observed.reindex(valid).to_numpy())
    return Case(model, index, rows, observed, "the files")


def _with_persistence(cases: list[Case]) -> list[Case]:
    """Fill the column `persistence`: as saved, from a model of that name, or by the clock."""
    baseline = next((case for case in cases if case.model == DEFAULT_BASELINE), None)
    others = [case for case in cases if case is not baseline] or cases
    for case in others:
        rows = case.rows
        if baseline and baseline.index == case.index and "persistence" not in rows:
            key = [name for name in ROW_KEY if name in rows and name in baseline.rows]
            given = baseline.rows.drop_duplicates(key).set_index(key)["forecast"]
            rows = rows.join(given.rename("persistence"), on=key)
        is_saved = "persistence" in rows and rows["persistence"].notna().any()
        case.rows = rows if is_saved else rows.assign(persistence=_last_known(case))
    return others


def _last_known(case: Case) -> pd.Series:
    """Look up the newest observation that was known at each issue, and is not the outcome."""
    rows = case.rows
    index = case.index
    if index in DAILY_PEAKS.values():  # whose bins overlap
        return pd.Series(float("nan"), rows.index)
    newest = rows["time"]  # the papers' convention: the forecast is issued as this bin ends
    if "issued" in rows:
        newest = rows["issued"] - index.delay - index.step
    newest = newest.clip(upper=valid_times(rows) - index.step)
    bins = newest_observed(case.observed, pd.DatetimeIndex(newest))
    is_recent = newest - bins < index.step  # a gap in the table is no outage of the index
    return pd.Series(case.observed.reindex(bins).to_numpy(), rows.index).where(is_recent)
