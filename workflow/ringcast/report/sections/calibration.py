"""Interval coverage in each state of a storm, and the reliability of exceedance probabilities."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.known import lowest_targets
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours, with_minus
from ringcast.series.grid import inside, lowest_by_lead
from ringcast.series.periods import index_means
from ringcast.storms.finding import calm_level, main_phases
from ringcast.targets import Target

GREAT_SHARE = 2  # of the way to the target's threshold: −200 nT, or Kp 8
MISS_COST = 20  # the interval score's penalty for each unit outside the 90% interval
TRENDS = {"low": "falling", "high": "rising"}  # by the direction that is stormy
PROBABILITY_EDGES = [0, 0.01, 0.03, 0.1, 0.25, 0.6, 0.9, 1.001]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    target = results.index
    index = index_means(results.observed[results.target], target.step)
    mildest, calm, great = _levels(target)
    page.heading("Calibration of intervals and probabilities")
    text = (
        f"'Storm' means a forecast of {target.event(mildest)} at the first lead time, and "
        f"'{TRENDS[target.stormy]}' that a later one is {target.amount(target.scale)} stormier. A "
        "great storm's main phase is known only in hindsight: from the last value "
        f"{target.calmer} {target.amount(calm)} to a peak of {target.event(great)}."
    )
    page.text(with_minus(text))
    for model in section["models"]:
        name = page.names.of(model)
        for key, (rows_from, rows) in _row_sets(results, model).items():
            states = _states(rows, index, target)
            if (results.folder / "analyses/patchy_wind" / model).exists():
                with_outages = results.analysis_table("patchy_wind", "forecasts", [model])
                states["Three fifths of the wind missing"] = with_outages
            caption = f"{name}, {rows_from}: the percentage inside the 90% interval."
            table = _coverage(states, target)
            digits = dict.fromkeys(map(hours, results.leads), 0)
            page.table(f"coverage_by_state_{model}{key}", table, caption, digits=digits)
            if "probability_by_then" in rows:
                event = target.event(results.task["threshold"])
                caption = (
                    f"{name}, {rows_from}: the probability of {event} at any time within "
                    f"{hours(results.leads[-1])}, in percent."
                )
                table = _reliability(rows, index, results)
                digits = dict.fromkeys(table.columns[:3], 1)
                page.table(f"by_then_{model}{key}", table, caption, digits=digits)


def _levels(target: Target) -> tuple[float, float, float]:
    """Give the levels of a storm, of the calm before one, and of a great one."""
    mildest = next(iter(target.levels.values()))
    return mildest, calm_level(target), target.towards_threshold(GREAT_SHARE)


def _row_sets(results: Results, model: str) -> dict[str, tuple[str, pd.DataFrame]]:
    """Map the suffix of each table's name to a description of its rows, and the rows."""
    sets = {"": ("on the test rows", results.forecasts(model))}
    if (results.folder / "analyses/feed_states" / model / "years.parquet").exists():
        years = results.analysis_table("feed_states", "years", [model])
        usual = years[years["state"] == years["state"].iloc[0]]
        sets["_in_all_years"] = ("cross-validated over all hourly years", usual)
    return sets


def _states(rows: pd.DataFrame, index: pd.Series, target: Target) -> dict[str, pd.DataFrame]:
    issue_time = "issued" if "issued" in rows else "time"
    rows = rows.sort_values([issue_time, "lead_minutes"])
    mildest, _, great = _levels(target)
    now = rows.groupby(issue_time)["forecast"].transform("first")
    worst = target.severity(rows["forecast"]).groupby(rows[issue_time]).transform("max")
    is_growing = worst >= target.severity(now) + target.scale
    is_storm = target.reaches(now, mildest)
    in_great_storm = inside(pd.DatetimeIndex(rows[issue_time]), main_phases(index, target, great))
    growing = TRENDS[target.stormy]
    return {
        "All": rows,
        "No storm, steady": rows[~is_storm & ~is_growing],
        f"No storm, {growing}": rows[~is_storm & is_growing],
        f"Storm, {growing}": rows[is_storm & is_growing],
        "Storm, steady or recovering": rows[is_storm & ~is_growing],
        "Main phase of a great storm": rows[in_great_storm],
    }


def _coverage(states: dict[str, pd.DataFrame], target: Target) -> pd.DataFrame:
    lines = {}
    for state, rows in states.items():
        if rows.empty:
            continue
        miss = (rows["observed"] - rows["observed"].clip(rows["q05"], rows["q95"])).abs()
        by_lead = (miss == 0).groupby(rows["lead_minutes"])
        score = (rows["q95"] - rows["q05"] + MISS_COST * miss).mean()
        extra = {target.label("Interval score"): score, "Forecasts": by_lead.size().max()}
        lines[state] = (100 * by_lead.mean()).rename(hours).to_dict() | extra
    return with_row_labels(pd.DataFrame.from_dict(lines, orient="index"), "State")


def _reliability(rows: pd.DataFrame, index: pd.Series, results: Results) -> pd.DataFrame:
    """Bin the cumulative probability, beside the highest single-bin one, which understates it."""
    issue_time = "issued" if "issued" in rows else "time"
    probabilities = rows.groupby(issue_time)[["probability_by_then", "probability"]].max()
    times = pd.DatetimeIndex(probabilities.index)
    leads = [pd.Timedelta(minutes=results.leads[-1])]
    target = results.index
    calmness = -target.severity(index)  # whose minimum is the peak, for any target
    if issue_time == "issued":
        lowest = lowest_targets(calmness, times, target, leads)[:, 0]
    else:
        lowest = lowest_by_lead(calmness, times, leads, results.step, first=results.step)[:, 0]
    outcomes = {
        "Stated": probabilities["probability_by_then"],
        "Came true": target.reaches(target.severity(-lowest), results.task["threshold"]),
        "Likeliest single bin": probabilities["probability"],
    }
    table = 100 * pd.DataFrame(outcomes)[np.isfinite(lowest)].astype(float)
    bins = table.groupby(np.digitize(table["Stated"] / 100, PROBABILITY_EDGES))
    return bins.mean().assign(Forecasts=bins.size()).reset_index(drop=True)
