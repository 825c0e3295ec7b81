"""Interval coverage in each state of a storm, and the reliability of exceedance probabilities."""

from typing import Any

import numpy as np
import pandas as pd

from ringcast.feed.known import index_bins, lowest_targets
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours
from ringcast.series.grid import inside, lowest_by_lead
from ringcast.storms.finding import main_phases

STORM_NT = -50
FALL_NT = 10
GREAT_STORM_NT = -200
MISS_COST = 20  # the interval score's penalty for each nT outside the 90% interval
PROBABILITY_EDGES = [0, 0.01, 0.03, 0.1, 0.25, 0.6, 0.9, 1.001]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    index = index_bins(results.series[results.target], results.target)
    page.heading("Calibration of intervals and probabilities")
    page.text(
        f"'Storm' means a forecast of {STORM_NT} nT or below at the first lead time, and 'falling' "
        f"that a later one is {FALL_NT} nT lower. A great storm's main phase is known only in "
        f"hindsight: from the last value above −30 nT to a peak of {GREAT_STORM_NT} nT or below."
    )
    for model in section["models"]:
        name = page.names.of(model)
        for key, (rows_from, rows) in _row_sets(results, model).items():
            states = _states(rows, index)
            if (results.folder / "analyses/patchy_wind" / model).exists():
                with_outages = results.analysis_table("patchy_wind", "forecasts", [model])
                states["Three fifths of the wind missing"] = with_outages
            caption = f"{name}, {rows_from}: the percentage inside the 90% interval."
            table = _coverage(states)
            digits = dict.fromkeys(map(hours, results.leads), 0)
            page.table(f"coverage_by_state_{model}{key}", table, caption, digits=digits)
            if "probability_by_then" in rows:
                caption = (
                    f"{name}, {rows_from}: the probability of {results.task['threshold']:g} nT or "
                    f"below at any time within {hours(results.leads[-1])}, in percent."
                )
                table = _reliability(rows, index, results)
                digits = dict.fromkeys(table.columns[:3], 1)
                page.table(f"by_then_{model}{key}", table, caption, digits=digits)


def _row_sets(results: Results, model: str) -> dict[str, tuple[str, pd.DataFrame]]:
    """Map the suffix of each table's name to a description of its rows, and the rows."""
    sets = {"": ("on the test rows", results.forecasts(model))}
    if (results.folder / "analyses/feed_states" / model / "years.parquet").exists():
        years = results.analysis_table("feed_states", "years", [model])
        usual = years[years["state"] == years["state"].iloc[0]]
        sets["_in_all_years"] = ("cross-validated over all hourly years", usual)
    return sets


def _states(rows: pd.DataFrame, index: pd.Series) -> dict[str, pd.DataFrame]:
    issue_time = "issued" if "issued" in rows else "time"
    rows = rows.sort_values([issue_time, "lead_minutes"])
    forecasts = rows.groupby(issue_time)["forecast"]
    now = forecasts.transform("first")
    is_falling = forecasts.transform("min") <= now - FALL_NT
    is_storm = now <= STORM_NT
    in_great_storm = inside(pd.DatetimeIndex(rows[issue_time]), main_phases(index, GREAT_STORM_NT))
    return {
        "All": rows,
        "No storm, steady": rows[~is_storm & ~is_falling],
        "No storm, falling": rows[~is_storm & is_falling],
        "Storm, falling": rows[is_storm & is_falling],
        "Storm, steady or recovering": rows[is_storm & ~is_falling],
        "Main phase of a great storm": rows[in_great_storm],
    }


def _coverage(states: dict[str, pd.DataFrame]) -> pd.DataFrame:
    lines = {}
    for state, rows in states.items():
        if rows.empty:
            continue
        miss = (rows["observed"] - rows["observed"].clip(rows["q05"], rows["q95"])).abs()
        by_lead = (miss == 0).groupby(rows["lead_minutes"])
        score = (rows["q95"] - rows["q05"] + MISS_COST * miss).mean()
        extra = {"Interval score (nT)": score, "Forecasts": by_lead.size().max()}
        lines[state] = (100 * by_lead.mean()).rename(hours).to_dict() | extra
    return with_row_labels(pd.DataFrame.from_dict(lines, orient="index"), "State")


def _reliability(rows: pd.DataFrame, index: pd.Series, results: Results) -> pd.DataFrame:
    """Bin the cumulative probability, beside the highest single-bin one, which understates it."""
    issue_time = "issued" if "issued" in rows else "time"
    probabilities = rows.groupby(issue_time)[["probability_by_then", "probability"]].max()
    times = pd.DatetimeIndex(probabilities.index)
    leads = [pd.Timedelta(minutes=results.leads[-1])]
    if issue_time == "issued":
        lowest = lowest_targets(index, times, results.target, leads)[:, 0]
    else:
        lowest = lowest_by_lead(index, times, leads, results.step, first=results.step)[:, 0]
    outcomes = {
        "Stated": probabilities["probability_by_then"],
        "Came true": lowest <= results.task["threshold"],
        "Likeliest single bin": probabilities["probability"],
    }
    table = 100 * pd.DataFrame(outcomes)[np.isfinite(lowest)].astype(float)
    bins = table.groupby(np.digitize(table["Stated"] / 100, PROBABILITY_EDGES))
    return bins.mean().assign(Forecasts=bins.size()).reset_index(drop=True)
