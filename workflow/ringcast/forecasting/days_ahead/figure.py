"""An outlook as a figure: each level's probabilities, over the index that was observed."""

from pathlib import Path

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes

from ringcast.forecasting.days_ahead.issuing import Outlook
from ringcast.forecasting.display import percent
from ringcast.forecasting.figure import LATER
from ringcast.forecasting.labels import label_of
from ringcast.report.colours import PALETTE, RED
from ringcast.report.style import (
    GUIDE_LINE,
    STYLE,
    legend_above,
    panels,
    thin_dates,
)
from ringcast.series.as_known import DAY
from ringcast.storage.files import atomic

PAST = 4 * DAY


@rc_context(STYLE)
def save_figure(path: Path, outlook: Outlook) -> None:
    """Draw the three days of one issue or, for a replay, each day's probability by issue time."""
    is_replay = outlook.table["issued"].nunique() > 1
    figure, grid = panels(len(outlook.climatology) + 1, height=1.7, sharex=True)
    index = outlook.index
    *by_level, observed = grid[:, 0]
    for axis, (level, climatology) in zip(by_level, outlook.climatology.items(), strict=True):
        rows = outlook.table[outlook.table["level"] == level]
        if is_replay:
            _draw_replay(axis, rows)
        else:
            _draw_days(axis, rows, outlook)
        axis.axhline(100 * climatology, label="climatology", **GUIDE_LINE)
        axis.set(
            ylim=(0, 115),
            yticks=[0, 50, 100],
            ylabel=f"Probability of\n{index.level_name(level)} (%)",
        )
    start = outlook.table["issued"].iloc[0] - (not is_replay) * PAST
    values = outlook.observed[start:].asfreq(index.step)
    observed.plot(values.shift(freq=index.step / 2), color="black", drawstyle="steps-mid", lw=0.9)
    observed.set(
        ylabel=index.axis_label, xlabel="Time of issue (UTC)" if is_replay else "Time (UTC)"
    )
    if len(later := outlook.later[: outlook.start_of(outlook.table["day"].max() + 1)]) > 1:
        later = later.asfreq(index.step).shift(freq=index.step / 2)
        observed.plot(later, drawstyle="steps-mid", **LATER)
    if label := label_of([outlook.table]):
        figure.supxlabel(label, color=RED, size="small")
    if not is_replay:
        for arrival in outlook.cmes["arrival"].dropna():
            observed.axvline(arrival, color=PALETTE[0], linestyle=":", label="a CME may arrive")
    legend_above(figure)
    thin_dates(figure)
    with atomic(path) as partial:
        figure.savefig(partial, dpi=150)


def _draw_days(axis: Axes, rows: pd.DataFrame, outlook: Outlook) -> None:
    middles = rows["day"].map(outlook.start_of) + DAY / 2
    bars = axis.bar(middles, 100 * rows["probability"], width=0.94, color=RED, label="outlook")
    axis.bar_label(bars, rows["probability"].map(percent))


def _draw_replay(axis: Axes, rows: pd.DataFrame) -> None:
    for shade, (day, own) in zip(PALETTE, rows.groupby("day"), strict=False):
        probabilities = 100 * own.set_index("issued")["probability"].asfreq("6h")
        axis.plot(probabilities, color=shade, linewidth=1, label=f"day {day:g}")
