"""Forecasts against observations on one axis, for the report, `plot` and `forecast --plot`."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.style import GUIDE_LINE
from ringcast.series.periods import valid_times
from ringcast.targets import Target

QUARTER_HOUR = pd.Timedelta(minutes=15)
DRAWN_COLUMNS = ("observed", "forecast", "q05", "q95", "probability")


def drawn_times(table: pd.DataFrame) -> pd.Series:
    """Compute the time at which each forecast is drawn."""
    valid = valid_times(table)
    if "issued" in table and _is_reissued(table):
        # Each forecast of a bin is drawn in its own quarter of an hour.
        valid += (table["issued"] - table["time"]).dt.floor(QUARTER_HOUR)
    return valid.rename("valid")


def _is_reissued(table: pd.DataFrame) -> bool:
    """Whether bins are forecast several times while one is in progress, as an hour of Dst is."""
    return table["issued"].nunique() > table["time"].nunique()


def draw_forecast(
    axis: Axes, rows: pd.DataFrame, colour: str, band_label: str | None = None, **line: Any
) -> None:
    """Draw one model's forecast and its 90% interval, as far as the rows have them."""
    if "forecast" in rows:
        axis.plot(rows["forecast"], color=colour, **line)
    if "q05" in rows:
        band = (rows.index, rows["q05"], rows["q95"])
        axis.fill_between(*band, color=colour, alpha=0.25, linewidth=0, label=band_label)


def draw_forecasts(
    axis: Axes,
    tables: dict[str, pd.DataFrame],
    colour: Callable[[str], str],
    index: Target,
    threshold: float,
    bands: bool = True,
) -> pd.DataFrame:
    """Draw the observations and each model's rows, indexed by valid time. Return what is drawn."""
    observed = next(iter(tables.values()))["observed"]
    axis.plot(observed, color="black", label="observed", zorder=3, linewidth=1.3)
    unused = ["observed"] if bands else ["observed", "q05", "q95"]
    drawn = {model: table.drop(columns=unused, errors="ignore") for model, table in tables.items()}
    for model, rows in drawn.items():
        draw_forecast(axis, rows, colour(model), label=model, linewidth=0.9)
    probabilities = {
        model: rows["probability"] for model, rows in drawn.items() if "forecast" not in rows
    }
    if probabilities:
        right = axis.twinx()
        for model, probability in probabilities.items():
            right.plot(probability, color=colour(model), label=model)
        right.set(ylim=(0, 1), ylabel=f"Probability of {index.event(threshold)}")
        axis.axhline(threshold, **GUIDE_LINE)
    forecasts = [rows.add_prefix(f"{model} ") for model, rows in drawn.items()]
    return pd.concat([observed, *forecasts], axis=1, sort=True).reset_index()
