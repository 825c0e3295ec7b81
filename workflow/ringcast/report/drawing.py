"""Forecasts against observations on one axis, for the report and for `ringcast.plot`."""

from collections.abc import Callable

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.style import GUIDE_LINE

QUARTER_HOUR = pd.Timedelta(minutes=15)
DRAWN_COLUMNS = ("observed", "forecast", "q05", "q95", "probability")


def drawn_times(table: pd.DataFrame) -> pd.Series:
    """The time that each forecast is for."""
    valid = table["time"] + pd.to_timedelta(table["lead_minutes"], "min")
    if "issued" in table and (table["time"] == table["issued"].dt.floor("h")).all():
        # An hour of Dst is forecast four times, and each forecast is drawn in its own quarter.
        valid += (table["issued"] - table["time"]).dt.floor(QUARTER_HOUR)
    return valid.rename("valid")


def draw_forecasts(
    axis: Axes,
    tables: dict[str, pd.DataFrame],
    colour: Callable[[str], str],
    threshold: float,
    bands: bool = True,
) -> pd.DataFrame:
    """Each model's rows, by the time that they are for. Returns what it drew."""
    observed = next(iter(tables.values()))["observed"]
    axis.plot(observed, color="black", label="observed", zorder=3, linewidth=1.3)
    probabilities = {}
    for model, table in tables.items():
        if "forecast" in table:
            axis.plot(table["forecast"], color=colour(model), label=model, linewidth=0.9)
        else:
            probabilities[model] = table["probability"]
        if bands and "q05" in table:
            band = (table.index, table["q05"], table["q95"])
            axis.fill_between(*band, color=colour(model), alpha=0.25, linewidth=0)
    if probabilities:
        right = axis.twinx()
        for model, probability in probabilities.items():
            right.plot(probability, color=colour(model), label=model)
        right.set(ylim=(0, 1), ylabel=f"Chance of {threshold:g} nT")
        axis.axhline(threshold, **GUIDE_LINE)
    unused = ["observed"] if bands else ["observed", "q05", "q95"]
    forecasts = [
        table.drop(columns=unused, errors="ignore").add_prefix(f"{model} ")
        for model, table in tables.items()
    ]
    return pd.concat([observed, *forecasts], axis=1, sort=True).reset_index()
