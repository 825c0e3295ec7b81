"""What each kind of forecast takes from the archives."""

from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR
from ringcast.forecasting.archived import Archives, without_wind
from ringcast.forecasting.forecaster import Models
from ringcast.forecasting.inputs import LOOKED_BACK
from ringcast.forecasting.request import Request
from ringcast.formats.hints import Hints
from ringcast.formats.reading import Measurements
from ringcast.models.base import Model
from ringcast.series.cmes import UNDER_WAY
from ringcast.series.kinds import HISTORY_DAYS
from ringcast.targets import SYMH

DAY = timedelta(days=1)
Say = Callable[[str], None]


def fetch_for_forecast(
    each: dict[str, Models],
    request: Request,
    hints: Hints,
    mirror: str | Path | None,
    say: Say = lambda text: None,
    drawn: slice = slice(None),
) -> Measurements:
    """Fetch what these models read, and the days that they forecast. `drawn` is a figure's period.

    An hourly model for final data gets hourly OMNI, on which it was trained.
    """
    models = [model for choices in each.values() for model in choices.values()]
    first, last = _issue_times(request)
    history = max(model.history for model in models) + DAY
    if drawn.start:
        history = max(history, first - drawn.start)
    later = max(lead for model in models for lead in model.task.leads) + DAY
    if drawn.stop:
        later = max(later, drawn.stop - last)
    archives = Archives(first, last, later, mirror, say)
    readings = archives.hourly(max(LOOKED_BACK, 2 * history))
    if any(SYMH.key in (model.task.target, *model.all_columns()) for model in models):
        readings += archives.symh(history)
    if any(map(_needs_fine_wind, models)):
        fine = archives.fine_wind(history, is_unbroken=False)
        if not fine:
            raise RingcastError(
                f"The archives have only hourly solar wind for {last:%Y-%m-%d}, and this model "
                "needs it every few minutes. Forecast Dst, or name files of finer solar wind."
            )
        readings = without_wind(readings) + fine
    elif not request.history and any(model.settings.in_real_time() for model in models):
        readings += archives.fine_wind(history, is_unbroken=True)
    return archives.measurements(readings, hints)


def fetch_for_outlook(
    request: Request,
    hints: Hints,
    mirror: str | Path | None,
    with_cmes: bool,
    say: Say = lambda text: None,
) -> tuple[Measurements, list[Path]]:
    """Fetch two solar rotations of hourly OMNI, the three days after, and DONKI's files."""
    archives = Archives(*_issue_times(request), 4 * DAY, mirror, say)
    readings = archives.hourly((HISTORY_DAYS + 1) * DAY)
    cmes = archives.cme_files(UNDER_WAY + DAY) if with_cmes else []
    return archives.measurements(readings, hints), cmes


def fetch_period(period: slice, is_fine: bool, mirror: str | Path | None) -> Measurements:
    """Fetch a period's measurements. Fine solar wind replaces the hourly, and brings SYM-H."""
    none = timedelta(0)
    archives = Archives(pd.Timestamp(period.start), pd.Timestamp(period.stop), none, mirror)
    readings = archives.hourly(none)
    if is_fine and (fine := archives.fine_wind(none, is_unbroken=False)):
        readings = without_wind(readings) + fine + archives.symh(none)
    elif is_fine:
        archives.notes.append("The archives have only hourly solar wind for this period.")
    return archives.measurements(readings, Hints(caller="python"))


def _needs_fine_wind(model: Model) -> bool:
    if model.settings.in_real_time():
        return model.task.index.step < HOUR
    return model.task.at_l1  # it was trained on ACE


def _issue_times(request: Request) -> tuple[pd.Timestamp, pd.Timestamp]:
    if request.issue_span is None:
        raise RingcastError(
            "Name the data to forecast from, or a time to fetch them for: either `at`, or `start` "
            "and `end`."
        )
    return request.issue_span
