"""Drawings that several pages share."""

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import GUIDE_LINE, colour, hours, legend_above, panel_each, with_unit


def draw_storm(
    axis: Axes, results: Results, tables: dict[str, pd.DataFrame], bands: bool = True
) -> pd.DataFrame:
    """Each model's rows of one storm against the observations. Returns what it drew."""
    observed = next(iter(tables.values()))["observed"]
    axis.plot(observed, color="black", label="observed", zorder=3, linewidth=1)
    axis.set_ylabel(with_unit(results.target))
    probabilities = {}
    for model, table in tables.items():
        if "forecast" in table:
            axis.plot(table["forecast"], color=colour(model), label=model, linewidth=0.9)
        else:
            probabilities[model] = table["probability"]
        if bands and "q05" in table:
            _draw_band(axis, table, colour(model))
    if probabilities:
        _draw_probabilities(axis, probabilities, results.task["threshold"])
    forecasts = [
        table.drop(columns="observed").add_prefix(f"{model} ") for model, table in tables.items()
    ]
    return pd.concat([observed, *forecasts], axis=1).reset_index()


def _draw_band(axis: Axes, table: pd.DataFrame, shade: str) -> None:
    axis.fill_between(table.index, table["q05"], table["q95"], color=shade, alpha=0.25, linewidth=0)


def _draw_probabilities(axis: Axes, by_model: dict[str, pd.Series], threshold: float) -> None:
    """On a scale of their own at the right, with the threshold that they are for."""
    right = axis.twinx()
    for model, probability in by_model.items():
        right.plot(probability, color=colour(model), label=model)
    right.set(ylim=(0, 1), ylabel="Probability")
    axis.axhline(threshold, **GUIDE_LINE)


def around_peak(
    table: pd.DataFrame, hours_before: float = 24, hours_after: float = 48
) -> pd.DataFrame:
    """The hours around the lowest observation: the main phase and the early recovery."""
    peak = table["observed"].idxmin()
    start = peak - pd.Timedelta(hours=hours_before)
    end = peak + pd.Timedelta(hours=hours_after)
    return table.loc[start:end]


def add_storm_panels(
    page: Page,
    results: Results,
    name: str,
    models: list[str],
    cases: list[tuple[str, int]],
    caption: str,
) -> None:
    """A panel for each (storm, lead), around the storm's peak."""
    figure, axes = panel_each(len(cases), across=2, height=2.5)
    data = []
    for axis, (storm, lead) in zip(axes, cases, strict=True):
        tables = {
            model: around_peak(results.storm_forecasts(model, lead, storm)) for model in models
        }
        drawn = draw_storm(axis, results, tables)
        axis.set(title=f"Storm {storm}, lead {hours(lead)}", xlabel="Time (UTC)")
        data.append(drawn.assign(storm=storm, lead_minutes=lead))
    legend_above(figure)
    page.figure(name, figure, caption, pd.concat(data))
