"""A forecast as a figure: the index, Bz and the speed."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ringcast.feed.clock import INDEX_STEPS, STEP
from ringcast.feed.travel import arrival_times
from ringcast.files import atomic
from ringcast.forecasting.outcome import ArchiveOutcome, Outcome, RealtimeOutcome
from ringcast.report.style import (
    BLUE,
    GREY,
    GUIDE_LINE,
    ORANGE,
    RED,
    hours,
    legend_above,
    name_of,
    panels,
    thin_dates,
    with_unit,
)

PAST = pd.Timedelta(hours=48)
PAST_IN_REAL_TIME = pd.Timedelta(hours=18)  # short enough to show the hour that is on its way
LEAD_OF_A_REPLAY = 60
OBSERVED: dict[str, Any] = {"color": "black", "linewidth": 0.9, "label": "observed"}


def save_figure(path: Path, outcome: Outcome) -> None:
    """A history or a replay shows one lead."""
    figure, grid = panels(3, height=1.9, sharex=True)
    axes = dict(zip((outcome.model.task.target, "bz", "speed"), grid[:, 0], strict=True))
    if isinstance(outcome, RealtimeOutcome):
        _draw_realtime(axes, outcome)
    else:
        _draw_archive(axes, outcome)
    for name, axis in axes.items():
        axis.set_ylabel(with_unit(name))
    legend_above(figure, entry_inches=1.6)
    thin_dates(figure)
    with atomic(path) as partial:
        figure.savefig(partial, dpi=150)


def _draw_archive(axes: dict[str, Axes], outcome: ArchiveOutcome) -> None:
    task = outcome.model.task
    is_history = outcome.table["time"].nunique() > 1
    lead = task.leads_minutes[0] if is_history else None
    rows = _rows_to_draw(outcome.table, lead)
    past = outcome.measured[rows.index[0] - PAST : outcome.time]
    for name, axis in axes.items():
        axis.plot(past[name], **OBSERVED)
    _draw_forecast(axes[task.target], rows, lead)
    axes["speed"].set_xlabel("Time (UTC)")


def _draw_realtime(axes: dict[str, Axes], outcome: RealtimeOutcome) -> None:
    task = outcome.model.task
    is_replay = len(outcome.known) > 1
    nearest = min(task.leads_minutes, key=lambda lead: abs(lead - LEAD_OF_A_REPLAY))
    lead = nearest if is_replay else None
    rows = _rows_to_draw(outcome.table, lead)
    start = outcome.known.index[0] - PAST_IN_REAL_TIME
    top = axes[task.target]
    # An index and its forecast are drawn at the middle of their bin, to line up with the wind.
    for name in dict.fromkeys([task.target, "dst"]):
        values = outcome.feed.indices[name][start : outcome.time]
        style = OBSERVED if name == task.target else {"color": GREY, "label": name_of(name)}
        if len(values):
            step = INDEX_STEPS[name]
            top.plot(values.asfreq(step).shift(freq=step / 2), **style)
    rows = rows.shift(freq=INDEX_STEPS[task.target] / 2)
    _draw_forecast(top, rows, lead)
    _draw_wind(axes, outcome, start, is_replay)
    if not is_replay:
        for axis in axes.values():
            axis.axvline(outcome.time, label=f"issued {outcome.time:%H:%M}", **GUIDE_LINE)
    axes["speed"].set_xlabel("Time at the Earth (UTC)")


def _draw_wind(
    axes: dict[str, Axes], outcome: RealtimeOutcome, start: pd.Timestamp, is_replay: bool
) -> None:
    """By when it reaches the Earth."""
    wind = outcome.feed.wind[start : outcome.known["wind"].iloc[-1]].asfreq(STEP)
    arrivals = arrival_times(wind)
    is_on_its_way = (arrivals > outcome.time) & (not is_replay)
    for name in ("bz", "speed"):
        axis = axes[name]
        axis.plot(arrivals, wind[name], **OBSERVED)
        if is_on_its_way.any():
            coming = wind.loc[is_on_its_way, name]
            axis.plot(arrivals[is_on_its_way], coming, color=BLUE, linewidth=2, label="on its way")
        faulty = outcome.set_aside.index[outcome.set_aside["column"] == name]
        marks = arrivals[arrivals.index.isin(faulty)]
        if len(marks):
            at_the_foot: dict[str, Any] = {"transform": axis.get_xaxis_transform(), "color": ORANGE}
            axis.plot(marks, [0.03] * len(marks), "|", label="set aside", **at_the_foot)


def _rows_to_draw(table: pd.DataFrame, lead: int | None) -> pd.DataFrame:
    """By the time that they are for. Of several forecasts for one bin, the first."""
    rows = table if lead is None else table[table["lead_minutes"] == lead]
    rows = rows.set_index(rows["time"] + pd.to_timedelta(rows["lead_minutes"], "min"))
    return rows[~rows.index.duplicated()]


def _draw_forecast(axis: Axes, rows: pd.DataFrame, lead: int | None) -> None:
    if "forecast" in rows and lead is None:
        axis.plot(rows["forecast"], "o-", color=RED, label="forecast")
    elif "forecast" in rows and lead is not None:
        axis.plot(rows["forecast"], color=RED, label=f"forecast, {hours(lead)} ahead")
    if "q05" in rows:
        band: dict[str, Any] = {
            "color": RED,
            "alpha": 0.25,
            "linewidth": 0,
            "label": "90% interval",
        }
        axis.fill_between(rows.index, rows["q05"], rows["q95"], **band)
