"""What a user should know about the inputs of a forecast."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.known import known_at, newest_bins, targets
from ringcast.feed.records import MOVED_BACK, ROTATED, needs_rotation
from ringcast.feed.screen import REASONS
from ringcast.forecasting.outcome import INPUTS, OUTSIDE, RECENT, RealtimeOutcome
from ringcast.formats.reading import Measurements
from ringcast.quantities import QUANTITIES

HOUR = timedelta(hours=1)
OLD_DST = timedelta(hours=3)
WIND_GAP = timedelta(minutes=30)
OFFSET_OVER = timedelta(hours=72)
OFFSET_FEWEST_HOURS = 24
NOTABLE_OFFSET_NT = 20
MOST_VALUES_NAMED = 3


def on_the_range(table: pd.DataFrame, newest: pd.DataFrame, moment: str) -> Iterator[str]:
    """Which inputs were outside the model's training range. `moment` names the column of issue."""
    if OUTSIDE not in table:
        return
    if pd.notna(inputs := newest[OUTSIDE].iloc[0]):
        yield beyond_training(inputs)
    outside = table.dropna(subset=OUTSIDE).drop_duplicates(moment)
    if len(outside) > pd.notna(inputs):
        first = outside.iloc[0]
        yield (
            f"{len(outside)} of the forecasts are outside the range of the model's training, "
            f"first at {first[moment]:%Y-%m-%d %H:%M}: {first[OUTSIDE]}. The column {OUTSIDE} "
            "marks them."
        )


def beyond_training(inputs: str) -> str:
    return (
        f"Outside the range of the model's training: {inputs}. The forecast is an extrapolation "
        "that no storm has tested, and its interval is widened."
    )


def on_false_values(index: str, false: pd.Series) -> Iterator[str]:
    """The values of an index that were set aside."""
    if false.empty:
        return
    named = [f"{value:.0f} nT at {time:%Y-%m-%d %H:%M}" for time, value in false.items()]
    if (others := len(named) - MOST_VALUES_NAMED) > 0:
        named = [*named[others:], f"and {others} earlier"]
    name = QUANTITIES[index].name
    yield f"Set aside as false, since the wind cannot explain it: {name} of {', '.join(named)}."


def on_the_wind(records: pd.DataFrame, timed: pd.DataFrame, data: Measurements) -> Iterator[str]:
    """What was done to the user's records, and what was assumed of them."""
    hints = data.hints
    if needs_rotation(records).any():
        yield ROTATED
    if (records["at_l1"] == 0).any():
        yield MOVED_BACK
    if records["at_l1"].isna().any():
        if timed["is_hourly"].all():
            yield f"The wind is taken as at the Earth. If not, use {hints.how_to_place('l1')}."
        else:
            yield f"The wind is taken as at L1. If not, use {hints.how_to_place('earth')}."
    if timed["is_hourly"].all():
        yield "Hourly wind is known only once its hour has ended. Finer wind forecasts better."
    elif timed["is_hourly"].any():
        yield "Hourly wind was used only before the finer wind begins."


def on_the_feed(outcome: RealtimeOutcome, data: Measurements) -> Iterator[str]:
    """What was set aside, and what is lacking or old."""
    is_replay = len(outcome.known) > 1
    since = outcome.known.index[0] - RECENT
    yield from _set_aside(outcome.set_aside[outcome.set_aside.index >= since])
    yield from _on_the_indices(outcome)
    if not is_replay:
        yield from _on_a_gap(outcome)
        yield from _on_an_offset(outcome)
    absent = [name for name in INPUTS if outcome.feed.wind[name].isna().all()]
    if absent:
        yield f"The data have no sound {', '.join(absent)}; the forecast does without."
    target = outcome.model.task.target
    for name in [*absent, *([target] if outcome.feed.indices[target].empty else [])]:
        if sentence := data.suggestion(name):
            yield sentence


def _set_aside(listed: pd.DataFrame) -> Iterator[str]:
    for reason, rows in listed.groupby("reason"):
        bins = rows.index.unique()
        count = "one 5-minute bin" if len(bins) == 1 else f"{len(bins)} 5-minute bins"
        yield (
            f"Set aside as {REASONS[str(reason)]}: {', '.join(rows['column'].unique())}, in "
            f"{count} from {bins[0]:%Y-%m-%d %H:%M} to {bins[-1] + STEP:%Y-%m-%d %H:%M}."
        )


def _on_the_indices(outcome: RealtimeOutcome) -> Iterator[str]:
    known = outcome.known
    target = outcome.model.task.target
    dst = newest_bins(outcome.feed, known, "dst")
    has_own = newest_bins(outcome.feed, known, target).notna()

    def where(rows: np.ndarray) -> str:
        return "" if rows.all() else f" at {rows.sum()} of the {len(rows)} moments"

    if (neither := ~has_own & dst.isna()).any():
        yield (
            f"There is no recent {' or '.join(dict.fromkeys([target, 'dst']))} in the data"
            f"{where(neither)}, so the forecast is wind-only. Its errors are larger."
        )
    if (anchored := ~has_own & dst.notna()).any():
        yield f"There is no SYM-H{where(anchored)}, so the forecast is anchored on Dst."
    relies_on_dst = np.ones(len(known), bool) if target == "dst" else ~has_own
    if (is_old := relies_on_dst & (known.index - dst > OLD_DST)).any():
        yield f"The last Dst is over {OLD_DST / HOUR:g} h old{where(is_old)}. Errors are larger."


def _on_a_gap(outcome: RealtimeOutcome) -> Iterator[str]:
    newest = outcome.feed.wind["bz"].last_valid_index()
    if newest is not None and (gap := outcome.time - newest - STEP) > WIND_GAP:
        yield f"No wind is known to have passed L1 in the last {gap / HOUR:.1f} h."


def _on_an_offset(outcome: RealtimeOutcome) -> Iterator[str]:
    """Compares the last days' Dst with what the model makes of the wind alone."""
    task = outcome.model.task
    hours = pd.date_range(end=outcome.time, periods=OFFSET_OVER // HOUR, freq=HOUR, unit="ns")
    dst = targets(outcome.feed, hours, "dst", task.leads[:1])[:, 0]
    has_wind = outcome.feed.wind["bz"].reindex(hours - STEP).notna().to_numpy()
    usable = np.isfinite(dst) & has_wind
    if task.target != "dst" or usable.sum() < OFFSET_FEWEST_HOURS:
        return
    wind_only = known_at(hours[usable], timedelta(0)).assign(dst=pd.NaT)
    forecast = outcome.model.issue(outcome.feed, wind_only)
    if "q05" not in forecast:  # a baseline, which makes nothing of the wind
        return
    offset = np.median(dst[usable] - forecast["forecast"][:, 0])
    if abs(offset) > NOTABLE_OFFSET_NT:
        yield (
            f"For days, Dst has run {abs(offset):.0f} nT {'above' if offset > 0 else 'below'} what "
            "the wind explains. If that is an offset of the index, the forecast shares it."
        )
