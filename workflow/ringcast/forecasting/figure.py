"""Forecasts as a figure: the index, Bz and the speed."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes

from ringcast.errors import RingcastError
from ringcast.feed.clock import HOUR, STEP
from ringcast.feed.travel import arrival_times
from ringcast.forecasting.inputs import Inputs, known_inputs
from ringcast.forecasting.labels import label_of
from ringcast.forecasting.outcome import Outcome
from ringcast.forecasting.request import Request
from ringcast.report.colours import BLUE, GREY, ORANGE, RED, assign_colours
from ringcast.report.drawing import draw_forecast
from ringcast.report.style import (
    GUIDE_LINE,
    STYLE,
    hours,
    legend_above,
    panels,
    thin_dates,
    with_unit,
)
from ringcast.series.periods import valid_times
from ringcast.storage.files import atomic

PAST_OF_HOURLY_WIND = pd.Timedelta(hours=48)
PAST = pd.Timedelta(hours=18)  # short enough to show the solar wind that is on its way from L1
LEAD_OF_A_REPLAY = 60
OBSERVED: dict[str, Any] = {"color": "black", "linewidth": 0.9, "label": "observed"}
LATER: dict[str, Any] = {"color": GREY, "linewidth": 1.1, "linestyle": "--", "zorder": 1}
LATER["label"] = "later, unknown at the time"
SHOWN_AFTER = pd.Timedelta(hours=12)  # the last lead time


@rc_context(STYLE)
def save_figure(path: Path, outcomes: dict[str, Outcome], period: slice) -> None:
    """Draw each model's forecasts, over the measurements that the first model used."""
    by_index = {outcome.model.task.target: outcome for outcome in reversed(outcomes.values())}
    names = [*by_index, "bz", "speed"]
    figure, grid = panels(len(names), height=1.9, sharex=True)
    axes = dict(zip(names, grid[:, 0], strict=True))
    first = next(iter(outcomes.values()))
    for index, outcome in by_index.items():
        own_axes = {
            name: axes[name] for name in ([index, "bz", "speed"] if outcome is first else [index])
        }
        _draw_measurements(own_axes, outcome, period)
    colours = assign_colours([list(outcomes)])
    for name, outcome in outcomes.items():
        label, colour = (name, colours[name]) if len(outcomes) > 1 else ("forecast", RED)
        _draw_forecast(axes[outcome.model.task.target], outcome, period, label, colour)
    for name, axis in axes.items():
        is_index = name in by_index
        axis.set_ylabel(by_index[name].model.task.index.axis_label if is_index else with_unit(name))
    if period.start is not None:
        axes["speed"].set_xlim(period.start, period.stop)
    if label := label_of([outcome.table for outcome in outcomes.values()]):
        figure.supxlabel(label, color=RED, size="small")
    legend_above(figure)
    thin_dates(figure)
    with atomic(path) as partial:
        figure.savefig(partial, dpi=150)


def _draw_measurements(axes: dict[str, Axes], outcome: Outcome, period: slice) -> None:
    target = outcome.model.task.target
    is_replay = _lead_to_draw(outcome) is not None
    past = PAST_OF_HOURLY_WIND if outcome.inputs.is_hourly else PAST
    start = period.start or outcome.table["issued"].iloc[0] - past
    # An index and its forecast are drawn at mid-bin, to line up with the solar wind.
    for index in outcome.model.indices:
        values = outcome.inputs.feed.indices[index.key][start : outcome.issued].loc[period]
        style = OBSERVED if index.key == target else {"color": GREY, "label": index.name}
        if len(values):
            axes[target].plot(values.asfreq(index.step).shift(freq=index.step / 2), **style)
    if "speed" in axes:
        _draw_wind(axes, outcome, slice(start, period.stop), is_replay)
        axes["speed"].set_xlabel("Time at the Earth (UTC)")
    if not is_replay:
        for axis in axes.values():
            axis.axvline(outcome.issued, label=f"issued {outcome.issued:%H:%M}", **GUIDE_LINE)
        if outcome.inputs.request.at is not None:
            _draw_what_followed(axes, outcome, period)


def _draw_what_followed(axes: dict[str, Axes], outcome: Outcome, period: slice) -> None:
    """Continue each line of a past forecast, from the last value that was known at its issue."""
    task = outcome.model.task
    data = outcome.inputs.data
    wanted = period.stop or outcome.issued + max(task.leads) + SHOWN_AFTER
    until = min(pd.Timestamp(wanted), data.records.index[-1] + HOUR).ceil(HOUR).as_unit("ns")
    try:
        later = known_inputs(data, Request(until, index_delay_minutes=0), PAST, [task.index])
    except RingcastError:  # the data end here
        return
    known = outcome.inputs.feed
    last_known = known.indices[task.target].index.max()
    values = later.feed.indices[task.target]
    values = values[outcome.issued if pd.isna(last_known) else last_known :]
    if len(values) > 1:
        step = task.index.step
        axes[task.target].plot(values.asfreq(step).shift(freq=step / 2), **LATER)
    wind = _known_wind(later)[_known_wind(outcome.inputs).index[-1] :].asfreq(STEP)
    if "speed" in axes and len(wind) > 1:
        for name in ("bz", "speed"):
            axes[name].plot(_times_at_earth(wind, outcome), wind[name], **LATER)


def _known_wind(inputs: Inputs) -> pd.DataFrame:
    return inputs.feed.wind[: inputs.known["wind"].iloc[-1]]


def _times_at_earth(wind: pd.DataFrame, outcome: Outcome) -> pd.Series:
    return wind.index.to_series() if outcome.clocked.takes_wind_as_stamped else arrival_times(wind)


def _draw_wind(axes: dict[str, Axes], outcome: Outcome, period: slice, is_replay: bool) -> None:
    """Draw Bz and the speed against their time of arrival at the Earth."""
    wind = _known_wind(outcome.inputs).loc[period].asfreq(STEP)
    if wind.empty:
        return
    arrivals = _times_at_earth(wind, outcome)
    flagged = outcome.clocked.flagged_wind
    is_on_its_way = (arrivals > outcome.issued) & (not is_replay)
    for name in ("bz", "speed"):
        axis = axes[name]
        axis.plot(arrivals, wind[name], **OBSERVED)
        if is_on_its_way.any():
            coming = wind.loc[is_on_its_way, name]
            axis.plot(arrivals[is_on_its_way], coming, color=BLUE, linewidth=2, label="on its way")
        faulty = flagged.index[flagged["column"] == name]
        marks = arrivals[arrivals.index.isin(faulty)]
        if len(marks):
            at_the_foot: dict[str, Any] = {"transform": axis.get_xaxis_transform(), "color": ORANGE}
            axis.plot(marks, [0.03] * len(marks), "|", label="flagged", **at_the_foot)


def _lead_to_draw(outcome: Outcome) -> int | None:
    """Choose the one lead time that a history or a replay shows. A single forecast gives None."""
    leads = outcome.model.task.leads_minutes
    nearest = min(leads, key=lambda lead: abs(lead - LEAD_OF_A_REPLAY))
    return nearest if outcome.table["issued"].nunique() > 1 else None


def _rows_to_draw(outcome: Outcome, lead: int | None, period: slice) -> pd.DataFrame:
    """Index the forecasts by valid time. Of several for one bin, keep the first."""
    table = outcome.table
    rows = table if lead is None else table[table["lead_minutes"] == lead]
    rows = rows.set_index(valid_times(rows))
    rows = rows[~rows.index.duplicated()].sort_index()
    if rows.loc[period].empty:
        raise RingcastError(
            f"No forecast is for the period to draw: they run from {rows.index[0]} to "
            f"{rows.index[-1]}. For earlier times, use --history or --replay."
        )
    return rows.loc[period].shift(freq=outcome.clocked.bin_step / 2)


def _draw_forecast(axis: Axes, outcome: Outcome, period: slice, label: str, colour: str) -> None:
    lead = _lead_to_draw(outcome)
    rows = _rows_to_draw(outcome, lead, period)
    if lead is None:
        draw_forecast(axis, rows, colour, "90% interval", label=label, marker="o")
    else:
        draw_forecast(axis, rows, colour, "90% interval", label=f"{label}, {hours(lead)} ahead")
