"""What a user should know about the inputs of a forecast."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.known import known_at, newest_bins, targets
from ringcast.feed.quality_control.solar_wind import REASONS
from ringcast.feed.records import MOVED_BACK, ROTATED, needs_rotation
from ringcast.forecasting.inputs import Inputs
from ringcast.models.base import Model
from ringcast.models.realtime import RealtimeModel
from ringcast.quantities import QUANTITIES
from ringcast.targets import DST, Target

OUTSIDE = "outside_training"  # the column that names the inputs outside the model's range
INPUTS = ["bz", "by", "speed", "density", "temperature"]
RECENT = timedelta(hours=24)
HOUR = timedelta(hours=1)
WIND_GAP = timedelta(minutes=30)
OFFSET_OVER = timedelta(hours=72)
OFFSET_FEWEST_HOURS = 24
NOTABLE_OFFSET_NT = 20
MOST_VALUES_NAMED = 3
LASTING = timedelta(hours=2)  # a fault that has ended for so long is no warning
INDEX_REASONS = REASONS | {"outlier": "an outlier that the solar wind cannot explain"}


def on_the_range(table: pd.DataFrame, index: Target) -> Iterator[str]:
    if OUTSIDE not in table:
        return
    if pd.notna(inputs := table[OUTSIDE].iloc[-1]):
        yield beyond_training(inputs, index)
    outside = table.dropna(subset=OUTSIDE).drop_duplicates("issued")
    if len(outside) > pd.notna(inputs):
        first = outside.iloc[0]
        yield (
            f"{len(outside)} of the forecasts are outside the range of the model's training, "
            f"first at {first['issued']:%Y-%m-%d %H:%M}: {first[OUTSIDE]}. The column {OUTSIDE} "
            "marks them."
        )


def beyond_training(inputs: str, index: Target) -> str:
    widened = ", and its interval is widened" if index.is_ring_current else ""
    return (
        f"Outside the range of the model's training: {inputs}. The forecast is an extrapolation "
        f"that no storm has tested{widened}."
    )


def on_flagged_values(index: str, flagged: pd.DataFrame) -> Iterator[str]:
    for reason, values in flagged.groupby("reason")["value"]:
        named = [f"{value:.0f} nT at {time:%Y-%m-%d %H:%M}" for time, value in values.items()]
        if (others := len(named) - MOST_VALUES_NAMED) > 0:
            named = [*named[others:], f"and {others} earlier"]
        name = QUANTITIES[index].name
        yield f"Flagged as {INDEX_REASONS[str(reason)]}: {name} of {', '.join(named)}."


def on_flagged_indices(inputs: Inputs, first_issue: pd.Timestamp) -> Iterator[str]:
    for index, flagged in inputs.flagged_indices.items():
        yield from on_flagged_values(index, flagged[first_issue - RECENT : inputs.known.index[-1]])


def on_flagged_wind(listed: pd.DataFrame, first_issue: pd.Timestamp) -> dict[str, bool]:
    """Describe each fault of the solar wind, and say if it lasts until near the first issue."""
    notes = {}
    for reason, rows in listed[listed.index >= first_issue - RECENT].groupby("reason"):
        bins = rows.index.unique()
        count = "one 5-minute bin" if len(bins) == 1 else f"{len(bins)} 5-minute bins"
        note = (
            f"Flagged as {REASONS[str(reason)]}: {', '.join(rows['column'].unique())}, in "
            f"{count} from {bins[0]:%Y-%m-%d %H:%M} to {bins[-1] + STEP:%Y-%m-%d %H:%M}."
        )
        notes[note] = bins[-1] >= first_issue - LASTING
    return notes


def on_the_solar_wind(inputs: Inputs) -> Iterator[str]:
    """Say what was done to the user's records on their way to L1, and what was assumed of them."""
    records = inputs.records
    is_hourly = inputs.wind["is_hourly"]
    if needs_rotation(records).any():
        yield ROTATED
    if (records["at_l1"] == 0).any():
        yield MOVED_BACK
    if records["at_l1"].isna().any():
        yield on_an_assumed_place("earth" if is_hourly.all() else "l1", inputs)
    if is_hourly.all():
        yield "Hourly solar wind is known only when its hour ends. Finer data would be better."
    elif is_hourly.any():
        yield "Hourly solar wind was used only before the finer data begin."


def on_an_assumed_place(place: str, inputs: Inputs) -> str:
    name, other = {"earth": ("the Earth", "l1"), "l1": ("L1", "earth")}[place]
    option = inputs.data.hints.how_to_place(other)
    return f"The solar wind is assumed to be at {name}. If that is wrong, use {option}."


def on_absent_inputs(columns: list[str], measured: pd.DataFrame) -> Iterator[str]:
    if absent := [name for name in measured.filter(columns) if measured[name].isna().all()]:
        yield f"The data have no valid {', '.join(absent)}, so the forecast is made without that."


def on_unused_columns(inputs: Inputs, target: str) -> Iterator[str]:
    """Suggest columns that might be an input which is lacking."""
    lacking = [name for name in INPUTS if inputs.wind[name].isna().all()]
    if inputs.observed[target].empty:
        lacking.append(target)
    yield from filter(None, map(inputs.data.suggestion, lacking))


def on_skipped_issues(asked: pd.Index, done: pd.Index, target: str) -> Iterator[str]:
    if skipped := len(asked) - len(done):
        yield (
            f"{skipped} of the {len(asked)} issue times have no forecast, "
            f"for lack of Bz or {target}."
        )


def on_a_wind_only_model(model: Model, is_wind_only: pd.Series) -> str:
    where = "" if is_wind_only.all() else f" for {is_wind_only.sum()} of the times"
    return (
        f"There is no recent {model.task.target} in the data, so the wind-only model was "
        f"used{where}. Its errors are larger."
    )


def on_the_indices(inputs: Inputs, model: RealtimeModel) -> Iterator[str]:
    """Say where an operational model lacks a fresh index."""
    known = inputs.known
    own, published = model.indices[0], model.indices[-1]  # which differ only for SYM-H
    newest = newest_bins(inputs.feed, known, published.key)
    has_own = newest_bins(inputs.feed, known, own.key).notna()

    if (neither := ~has_own & newest.isna()).any():
        yield (
            f"There is no recent {' or '.join(index.key for index in model.indices)} in the data"
            f"{at_which_issues(neither)}, so the forecast is wind-only. Its errors are larger."
        )
    if (anchored := ~has_own & newest.notna()).any():
        lack = f"There is no {own.name}{at_which_issues(anchored)}"
        yield f"{lack}, so the forecast is anchored on {published.name}."
    is_relied_on = np.ones(len(known), bool) if own == published else ~has_own
    old = old_after(published)
    if (is_old := is_relied_on & (known.index - newest > old)).any():
        age = f"over {old / HOUR:g} h old{at_which_issues(is_old)}"
        yield f"The last {published.name} is {age}. Errors are larger."


def old_after(index: Target) -> timedelta:
    """Find the age, from the start of its bin, by which an index's next value is overdue."""
    return 2 * index.step + HOUR


def on_a_gap(inputs: Inputs) -> Iterator[str]:
    usual_age = HOUR if inputs.is_hourly else timedelta(0)
    if not inputs.request.replay and inputs.wind_age > usual_age + WIND_GAP:
        yield f"No valid solar wind was measured at L1 in the last {inputs.wind_age / HOUR:.1f} h."


def on_an_offset(inputs: Inputs, model: RealtimeModel) -> Iterator[str]:
    """Compare the last days' Dst with what the model predicts from the solar wind alone."""
    if inputs.request.replay or model.task.index != DST:
        return
    task = model.task
    feed = inputs.feed
    issued = inputs.known.index[-1]
    hours = pd.date_range(end=issued, periods=OFFSET_OVER // HOUR, freq=HOUR, unit="ns")
    dst = targets(feed, hours, DST, task.leads[:1])[:, 0]
    has_wind = feed.wind["bz"].reindex(hours - STEP).notna().to_numpy()
    usable = np.isfinite(dst) & has_wind
    if usable.sum() < OFFSET_FEWEST_HOURS:
        return
    wind_only = known_at(hours[usable], timedelta(0)).assign(dst=pd.NaT)
    forecast = model.issue(feed, wind_only)
    if "q05" not in forecast:  # a baseline, which does not use the solar wind
        return
    offset = np.median(dst[usable] - forecast["forecast"][:, 0])
    if abs(offset) > NOTABLE_OFFSET_NT:
        yield (
            f"For days, Dst has run {abs(offset):.0f} nT {'above' if offset > 0 else 'below'} what "
            "the solar wind explains. If Dst has an offset, the forecast has the same offset."
        )


def at_which_issues(applies: np.ndarray | pd.Series) -> str:
    """Say at how many issue times a note applies. Empty if it applies at all of them."""
    return "" if applies.all() else f" at {applies.sum()} of the {len(applies)} issue times"
