"""An operational model's forecasts in each state of the feed, on rows that it did not train on."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.feed.clock import start_times
from ringcast.feed.known import (
    Feed,
    checked_wind,
    feed_of,
    hourly_feed_of,
    known_in_study,
    targets,
)
from ringcast.feed.travel import last_bins_at_l1, spread_over_bins
from ringcast.methods.ring_current.outages import random_outages
from ringcast.models.base import Forecast, Task
from ringcast.series.kinds import PLASMA
from ringcast.storage.tables import write_table

MISSING_SHARE = 0.6
GAP_HOURS = 6
EVERY_HOURS = 5  # of the hourly years; it passes through all times of day
FRESH = "Fresh Dst"


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write storms.parquet, screen.parquet and, for Dst, years.parquet."""
    storms = []
    for fold in folds:
        storms.append(_test_storms(fold))
    write_table(folder / "storms.parquet", pd.concat(storms, ignore_index=True))
    write_table(folder / "screen.parquet", _flagged_counts(fold.series))
    if fold.model.task.target == "dst":
        write_table(folder / "years.parquet", _hourly_years(fold))


def _states(feed: Feed, known: pd.DataFrame, task: Task) -> Iterator[tuple]:
    """Yield the name of each state of the feed, with the feed and what is known of it then."""
    random = np.random.default_rng(task.seed)
    wind = feed.wind
    yield FRESH, feed, known
    yield "Dst a day old", feed, known.assign(dst=known["dst"] - timedelta(days=1))
    yield "No Dst", feed, known.assign(dst=pd.NaT)
    without_plasma = wind.assign(**dict.fromkeys(PLASMA, np.nan))
    yield "No plasma data", feed._replace(wind=without_plasma), known
    is_gone = random_outages(wind.index, MISSING_SHARE, GAP_HOURS, random)
    yield "Three fifths of the wind missing", feed._replace(wind=wind[~is_gone]), known
    if task.target == "symh":
        yield "Fresh SYM-H, no Dst", feed, known.assign(dst=pd.NaT, symh=known["wind"])


def _test_storms(fold: TrainedFold) -> pd.DataFrame:
    rows = fold.test_rows()
    known = known_in_study(pd.DatetimeIndex(rows["time"]))
    task = fold.model.task
    tables = []
    for state, feed, known_then in _states(feed_of(fold.series), known, task):
        forecast = fold.model.issue(feed, known_then)
        table = _table(forecast, feed, known, task, storm=rows["storm"].to_numpy())
        tables.append(table.assign(state=state))
    return pd.concat(tables)


def _hourly_years(fold: TrainedFold) -> pd.DataFrame:
    """Forecast the hourly years out of fold, with quiet and storm hours in their true shares."""
    hourly = hourly_feed_of(fold.series)
    ends = last_bins_at_l1(hourly.wind)
    has_wind = hourly.wind["bz"].notna().to_numpy()
    known = known_in_study(ends[has_wind][::EVERY_HOURS])
    feed = hourly._replace(wind=spread_over_bins(hourly.wind.set_axis(ends)))
    task = fold.model.task
    tables = []
    for state, faulty, known_then in _states(feed, known, task):
        forecast = fold.model.issue(faulty, known_then, out_of_fold=True)
        tables.append(_table(forecast, feed, known, task).assign(state=state))
    return pd.concat(tables, ignore_index=True)


def _table(
    forecast: Forecast, feed: Feed, known: pd.DataFrame, task: Task, **labels: np.ndarray
) -> pd.DataFrame:
    columns = {"observed": targets(feed, known.index, task.index, task.leads), **forecast}
    labels |= {"issued": known.index, "time": start_times(known.index, task.index)}
    by_lead = []
    for position, lead in enumerate(task.leads_minutes):
        at_lead = {name: values[:, position].astype("float32") for name, values in columns.items()}
        by_lead.append(pd.DataFrame(at_lead | labels).assign(lead_minutes=lead))
    return pd.concat(by_lead).dropna(subset="observed")


def _flagged_counts(series: pd.DataFrame) -> pd.DataFrame:
    """Count the bins that quality control flagged in the study's storms, by column and reason."""
    checked = checked_wind(series)
    counts = pd.crosstab(checked.flagged["column"], checked.flagged["reason"])
    counts = counts.reindex(checked.wind.columns, fill_value=0).rename_axis("column")
    return counts.assign(kept=checked.wind.count()).rename_axis(columns=None)
