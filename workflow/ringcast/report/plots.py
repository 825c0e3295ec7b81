"""Drawings that several pages share."""

import pandas as pd
from matplotlib.axes import Axes

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import colour, hours, legend_above, panel_each, with_unit


def draw_storm(
    axis: Axes, results: Results, tables: dict[str, pd.DataFrame], bands: bool = True
) -> pd.DataFrame:
    """Each model's rows of one storm against the observations. Returns what it drew."""
    observed = next(iter(tables.values()))["observed"]
    axis.plot(observed, color="black", label="observed", zorder=3, linewidth=1)
    axis.set_ylabel(with_unit(results.target))
    chances = None
    for model, table in tables.items():
        if "forecast" in table:
            axis.plot(table["forecast"], color=colour(model), label=model, linewidth=0.9)
        else:
            chances = chances or axis.twinx()
            chances.plot(table["probability"], color=colour(model), label=model)
            chances.set(ylim=(0, 1), ylabel="Probability")
        if bands and "q05" in table:
            axis.fill_between(
                table.index,
                table["q05"],
                table["q95"],
                color=colour(model),
                alpha=0.25,
                linewidth=0,
            )
    if chances:
        axis.axhline(results.task["threshold"], color="black", linestyle=":", linewidth=0.8)
    drawn = [
        table.drop(columns="observed").add_prefix(f"{model} ") for model, table in tables.items()
    ]
    return pd.concat([observed, *drawn], axis=1).reset_index()


def around_peak(table: pd.DataFrame, before: float = 24, after: float = 48) -> pd.DataFrame:
    """The hours around the lowest observation: the main phase and the early recovery."""
    peak = table["observed"].idxmin()
    return table.loc[peak - pd.Timedelta(hours=before) : peak + pd.Timedelta(hours=after)]


def storm_panels(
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
        tables = {model: around_peak(results.during(model, lead, storm)) for model in models}
        data.append(draw_storm(axis, results, tables).assign(storm=storm, lead_minutes=lead))
        axis.set(title=f"Storm {storm}, lead {hours(lead)}", xlabel="Time (UTC)")
    legend_above(figure)
    page.figure(name, figure, caption, pd.concat(data))
