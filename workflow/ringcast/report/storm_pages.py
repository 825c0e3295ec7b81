"""The part of every page that shows each storm, and the data behind it."""

import pandas as pd

from ringcast.report.explorer import address_of
from ringcast.report.page import Page
from ringcast.report.plots import add_storm_panels
from ringcast.report.published import rmse_by_storm, with_summary_rows
from ringcast.report.results import Results
from ringcast.report.style import hours, name_of
from ringcast.storms.finding import PEAK_COLUMNS
from ringcast.targets import Target

SOLAR_WIND_COLUMNS = ("bz", "speed", "density", "temperature")
STORMS_DRAWN = 2


def add_storms(page: Page, results: Results) -> None:
    """Add the strongest storms, a link to each storm in the explorer, and each storm's RMSE."""
    page.heading("Storm by storm")
    cases = [(storm, results.leads[0]) for storm in results.strongest_storms(STORMS_DRAWN)]
    if cases:
        caption = "The strongest storms, around their peaks."
        add_storm_panels(page, results, "storms", results.models, cases, caption, bands=False)
    page.text("Each storm opens in the explorer. In Python, ringcast.plot draws any of them.")
    links = {
        address_of(results.folder.name, storm): (
            f"Storm {storm}: {results.index.amount(about['peak'])}, {about['peak_time']:%Y-%m-%d}"
        )
        for storm, about in results.storms.iterrows()
    }
    page.links(links, in_columns=True)
    if results.has_storms and results.headline.metric == "rmse":
        for lead in results.leads:
            _add_rmse_table(page, results, lead)


def _add_rmse_table(page: Page, results: Results, lead: int) -> None:
    table = with_summary_rows(results, rmse_by_storm(results, lead))
    measure = results.index.label("RMSE")
    caption = (
        f"{measure} of each storm at {hours(lead)}. The last rows cover the complete storms only."
    )
    page.table(f"storms_{lead}", table, caption, folded=True)


def add_coverage(page: Page, results: Results) -> None:
    """Add how much of the index and the solar wind was measured, by storm or else by year."""
    page.heading("Data coverage")
    columns = [results.target, *(name for name in SOLAR_WIND_COLUMNS if name in results.series)]
    if results.has_storms:
        storms = results.all_storms
        page.text(
            f"{storms['complete'].sum()} of {len(storms)} storms are complete: they have the "
            "index and the IMF throughout."
        )
        table = _coverage_by_storm(storms, columns, results.index)
    else:
        shares = _measured_by_year(results.observed, columns)
        empty_years = shares.index[shares[results.target] == 0]
        if len(empty_years):
            page.text(f"Gaps: the archive has no data for {', '.join(map(str, empty_years))}.")
        table = _as_percent(shares).rename_axis("Year")
    caption = "The percentage of bins that have a measurement."
    digits = dict.fromkeys(table, 0) | {"Maximum": results.index.digits}
    page.table("coverage", table.reset_index(), caption, folded=True, digits=digits)


def _coverage_by_storm(storms: pd.DataFrame, columns: list[str], index: Target) -> pd.DataFrame:
    about = storms[["start", "end", "peak", "complete"]]
    about = about.rename(columns={"peak": PEAK_COLUMNS[index.stormy]}).rename(
        columns=str.capitalize
    )
    shares = pd.DataFrame({name: storms[f"{name}_coverage"] for name in columns})
    return about.join(_as_percent(shares)).rename_axis("Storm")


def _measured_by_year(series: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    flags = [f"{name}_filled" for name in columns]
    filled = series.reindex(columns=flags, fill_value=False).to_numpy()
    measured = series[columns].notna() & ~filled
    return measured.groupby(series.index.year).mean()


def _as_percent(shares: pd.DataFrame) -> pd.DataFrame:
    return (100 * shares).rename(columns=lambda name: f"{name_of(name)} (%)")
