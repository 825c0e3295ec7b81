"""The probabilities of several storm levels: their skill and their reliability."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.cells import with_details
from ringcast.report.colours import PALETTE
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, with_minus
from ringcast.scores.alignment import rows_by_lead
from ringcast.scores.outlook import reliability, skill_against_base_rate
from ringcast.targets import Target

FEWEST_ROWS = 15  # in a bin of a reliability diagram
DIAGRAM_CAPTION = (
    f"Calibrated probabilities lie on the diagonal. Bins have at least {FEWEST_ROWS} "
    "forecasts, and bars are 95% intervals from blocks of 27 days."
)


class Diagram(NamedTuple):
    """The bins of a reliability diagram, and how it names a lead time."""

    edges: list[float]
    lead_name: Callable[[int], str]
    lowest_percent: float = 0  # above 0, the axes are logarithmic


def probabilities(results: Results, models: list[str]) -> pd.DataFrame:
    """Stack the probabilities, with a row for each time, lead time, level and model."""
    index = results.index
    tables = []
    for lead, by_model in rows_by_lead({name: results.forecasts(name) for name in models}).items():
        for model, rows in by_model.items():
            levels = {column: index.level_of(column) for column in rows}
            columns = {level: column for column, level in levels.items() if level is not None}
            if "probability" in rows:
                columns[results.task["threshold"]] = "probability"
            for level in columns:
                labels = {"model": model, "lead_minutes": lead, "level": level}
                event = index.reaches(rows["observed"], level)
                outcome = rows[["time", "block", "observed"]].assign(event=event)
                tables.append(outcome.assign(probability=rows[columns[level]], **labels))
    return pd.concat(tables, ignore_index=True)


def levels_in(rows: pd.DataFrame, index: Target) -> list[float]:
    """List the levels that the rows have, mildest first."""
    return sorted(rows["level"].unique(), key=index.severity)


def skill_table(
    rows: pd.DataFrame, results: Results, lead_name: Callable[[int], str]
) -> pd.DataFrame:
    """Tabulate the Brier skill against the rows' own base rate, by level, model and lead time."""
    scores = []
    for level in levels_in(rows, results.index):
        name = with_minus(results.index.level_name(level))
        parts = rows[rows["level"] == level].groupby(["model", "lead_minutes"], sort=False)
        for (model, lead), part in parts:
            skill = skill_against_base_rate(part, part["event"], results.seed)
            scores.append(skill.assign(Level=name, Model=model, lead=lead))
    by_lead = pd.concat(scores).set_index(["Level", "Model"]).groupby("lead")
    columns = [with_details(lead_name(lead), each) for lead, each in by_lead]
    return pd.concat(columns, axis=1).reset_index()


def draw_reliability(axis: Axes, rows: pd.DataFrame, diagram: Diagram) -> pd.DataFrame:
    """Draw one level's reliability in percent, with a line for each lead time. Return the bins."""
    lowest = diagram.lowest_percent
    axis.plot([lowest, 100], [lowest, 100], **GUIDE_LINE)
    data = []
    for shade, (lead, part) in zip(PALETTE, rows.groupby("lead_minutes"), strict=False):
        bins = reliability(part, part["event"], diagram.edges, seed=0)
        bins = bins[bins["rows"] >= FEWEST_ROWS]
        drawn = (100 * bins).clip(lower=lowest)
        stated = drawn["probability"]
        axis.plot(stated, drawn["frequency"], "o-", color=shade, label=diagram.lead_name(lead))
        axis.vlines(stated, drawn["low"], drawn["high"], color=shade, alpha=0.4)
        data.append(bins.assign(lead_minutes=lead))
    if lowest:
        axis.set(xscale="log", yscale="log")
        for side in (axis.xaxis, axis.yaxis):
            side.set_major_formatter("{x:g}")
    return pd.concat(data)
