"""The reliability diagram for rare storms, whose chances span several powers of ten."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, colour, hours, label_panels, legend_above, panel_each
from ringcast.scores.alignment import Forecasts
from ringcast.scores.bootstrap import resampled_sums, with_interval

BIN_EDGES = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
FEWEST_ROWS = 30
LINEAR_BELOW = 0.001  # so that a bin without a storm has its place on the axis
COLUMNS = ["model", "lead_minutes", "probability", "frequency", "low", "high", "rows"]
CAPTION = (
    "Reliability of the hindcast over all rows: honest probabilities lie on the diagonal. "
    f"Bins have at least {FEWEST_ROWS} rows, and bars are 95% intervals from 27-day blocks. "
    "The axes are logarithmic above 0.1%."
)


def add_reliability(page: Page, results: Results, by_lead: dict[int, Forecasts]) -> None:
    """A panel for each lead."""
    figure, axes = panel_each(len(by_lead), across=2, height=3.2, sharex=True, sharey=True)
    tables = []
    for axis, (lead, by_model) in zip(axes, by_lead.items(), strict=True):
        _frame(axis, lead)
        for model, rows in by_model.items():
            bins = _bins(rows, results.task["threshold"], results.task["seed"])
            _draw(axis, bins, model)
            tables.append(bins.assign(model=model, lead_minutes=lead))
    label_panels(figure, "Probability given (hindcast)", "Observed frequency")
    legend_above(figure)
    page.figure("outlook_reliability", figure, CAPTION, pd.concat(tables)[COLUMNS])


def _bins(rows: pd.DataFrame, threshold: float, seed: int) -> pd.DataFrame:
    """Each bin's mean probability, and the share of its rows that were storms."""
    rows = rows.assign(
        event=rows["observed"] <= threshold, bin=np.digitize(rows["probability"], BIN_EDGES)
    )
    by_block = rows.groupby(["block", "bin"])["event"]
    events = by_block.sum().unstack(fill_value=0)
    counts = by_block.size().unstack(fill_value=0)
    draws = resampled_sums(events, seed) / resampled_sums(counts, seed)
    bins = with_interval(events.sum() / counts.sum(), draws, len(counts)).set_index("metric")
    bins = bins.assign(probability=rows.groupby("bin")["probability"].mean(), rows=counts.sum())
    return bins[bins["rows"] >= FEWEST_ROWS].rename(columns={"value": "frequency"})


def _frame(axis: Axes, lead: int) -> None:
    axis.plot([0, 1], [0, 1], **GUIDE_LINE)
    axis.set_xscale("symlog", linthresh=LINEAR_BELOW, linscale=0.5)
    axis.set_yscale("symlog", linthresh=LINEAR_BELOW, linscale=0.5)
    axis.set(title=f"Lead {hours(lead)}", xlim=(0, 1), ylim=(0, 1))
    for side in (axis.xaxis, axis.yaxis):
        side.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))


def _draw(axis: Axes, bins: pd.DataFrame, model: str) -> None:
    shade = colour(model)
    axis.plot(bins["probability"], bins["frequency"], "o-", color=shade, label=model, clip_on=False)
    axis.vlines(bins["probability"], bins["low"], bins["high"], color=shade, alpha=0.4)
