"""The part of every page that shows each storm, and the data behind it."""

import pandas as pd
from matplotlib.figure import Figure

from ringcast.report.page import Page
from ringcast.report.plots import draw_storm
from ringcast.report.published import storm_table, with_summary
from ringcast.report.results import Results
from ringcast.report.style import hours, name_of

SHOWN = ("bz", "speed", "density", "temperature")


def add_storms(page: Page, results: Results) -> None:
    page.heading("Storm by storm")
    if results.has_storms and results.headline[1] == "rmse":
        for lead in results.leads:
            caption = (
                f"RMSE (nT) of each storm at {hours(lead)}. The last rows sum up the complete "
                "storms only."
            )
            page.table(
                f"storms_{lead}",
                with_summary(results, storm_table(results, lead)),
                caption,
                folded=True,
            )
    lead = results.leads[0]
    for number, (storm, about) in enumerate(results.storms.iterrows(), start=1):
        # Fixed margins: working them out for each of many storms would double the page's time.
        figure = Figure((10, 3.6))
        axis = figure.add_axes((0.07, 0.14, 0.87, 0.72))
        data = draw_storm(
            axis,
            results,
            {model: results.during(model, lead, storm) for model in results.models},
            bands=False,
        )
        axis.set_xlabel("Time (UTC)")
        figure.legend(loc="upper center", ncols=min(len(results.models) + 1, 6))
        caption = (
            f"Storm {storm}, {about['minimum']:.0f} nT on {about['peak_time']:%Y-%m-%d}, at a "
            f"lead of {hours(lead)}."
        )
        page.figure(f"storm_{number}", figure, caption, data, folded=True)


def add_coverage(page: Page, results: Results) -> None:
    page.heading("Data coverage")
    columns = [results.target, *SHOWN]
    if results.has_storms:
        storms = results.all_storms
        shares = storms[[f"{name}_coverage" for name in columns]].set_axis(columns, axis=1)
        about = (
            storms[["start", "end", "minimum", "complete"]]
            .rename(columns=str.capitalize)
            .rename_axis("Storm")
        )
        page.text(
            f"{storms['complete'].sum()} of {len(storms)} storms are complete: they have the "
            "index and the field throughout."
        )
    else:
        series = results.series
        measured = (
            series[columns].notna()
            & ~series.reindex(
                columns=[f"{name}_filled" for name in columns], fill_value=False
            ).to_numpy()
        )
        shares = measured.groupby(series.index.year).mean()
        about = pd.DataFrame(index=shares.index.rename("Year"))
        if gaps := [str(year) for year in shares.index[shares[results.target] == 0]]:
            page.text(f"Gaps: the archive has no data for {', '.join(gaps)}.")
    table = about.join(
        (100 * shares).rename(columns=lambda name: f"{name_of(name)} (%)")
    ).reset_index()
    page.table(
        "coverage",
        table,
        "The share of bins that were measured, before any gap was filled.",
        folded=True,
        digits=0,
    )
