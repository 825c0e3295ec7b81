"""The part of every page that shows each storm, and the data behind it."""

import pandas as pd
from matplotlib.figure import Figure

from ringcast.report.page import Page
from ringcast.report.plots import draw_storm
from ringcast.report.published import rmse_by_storm, with_summary_rows
from ringcast.report.results import Results
from ringcast.report.style import hours, name_of

WIND_COLUMNS = ("bz", "speed", "density", "temperature")
FIGURE_INCHES = (10, 3.6)
# Fixed margins: working them out for each of many storms would double the page's time.
AXIS_BOX = (0.07, 0.14, 0.87, 0.72)  # left, bottom, width and height, as shares of the figure
MOST_LEGEND_COLUMNS = 5


def add_storms(page: Page, results: Results) -> None:
    """The RMSE of each storm at each lead, and a figure of each storm at the first lead."""
    page.heading("Storm by storm")
    if results.has_storms and results.headline.metric == "rmse":
        for lead in results.leads:
            _add_rmse_table(page, results, lead)
    for number, storm in enumerate(results.storms.index, start=1):
        _add_storm_figure(page, results, storm, f"storm_{number}")


def _add_rmse_table(page: Page, results: Results, lead: int) -> None:
    table = with_summary_rows(results, rmse_by_storm(results, lead))
    caption = (
        f"RMSE (nT) of each storm at {hours(lead)}. The last rows sum up the complete storms only."
    )
    page.table(f"storms_{lead}", table, caption, folded=True)


def _add_storm_figure(page: Page, results: Results, storm: str, name: str) -> None:
    lead = results.leads[0]
    tables = {model: results.storm_forecasts(model, lead, storm) for model in results.models}
    figure = Figure(FIGURE_INCHES)
    axis = figure.add_axes(AXIS_BOX)
    data = draw_storm(axis, results, tables, bands=False)
    axis.set_xlabel("Time (UTC)")
    lines = len(results.models) + 1  # with the observations
    figure.legend(loc="upper center", ncols=min(lines, MOST_LEGEND_COLUMNS))
    about = results.storms.loc[storm]
    caption = (
        f"Storm {storm}, {about['minimum']:.0f} nT on {about['peak_time']:%Y-%m-%d}, at a "
        f"lead of {hours(lead)}."
    )
    page.figure(name, figure, caption, data, folded=True)


def add_coverage(page: Page, results: Results) -> None:
    """How much of the index and the wind was measured, by storm or else by year."""
    page.heading("Data coverage")
    columns = [results.target, *WIND_COLUMNS]
    if results.has_storms:
        storms = results.all_storms
        page.text(
            f"{storms['complete'].sum()} of {len(storms)} storms are complete: they have the "
            "index and the field throughout."
        )
        table = _coverage_by_storm(storms, columns)
    else:
        shares = _measured_by_year(results.series, columns)
        empty_years = shares.index[shares[results.target] == 0]
        if len(empty_years):
            page.text(f"Gaps: the archive has no data for {', '.join(map(str, empty_years))}.")
        table = _as_percent(shares).rename_axis("Year")
    caption = "The share of bins that were measured, before any gap was filled."
    page.table("coverage", table.reset_index(), caption, folded=True, digits=0)


def _coverage_by_storm(storms: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    about = storms[["start", "end", "minimum", "complete"]].rename(columns=str.capitalize)
    shares = pd.DataFrame({name: storms[f"{name}_coverage"] for name in columns})
    return about.join(_as_percent(shares)).rename_axis("Storm")


def _measured_by_year(series: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    flags = [f"{name}_filled" for name in columns]
    filled = series.reindex(columns=flags, fill_value=False).to_numpy()
    measured = series[columns].notna() & ~filled
    return measured.groupby(series.index.year).mean()


def _as_percent(shares: pd.DataFrame) -> pd.DataFrame:
    return (100 * shares).rename(columns=lambda name: f"{name_of(name)} (%)")
