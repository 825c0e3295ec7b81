"""What the trees' forecasts rest on, by intensity and phase (Iong et al. 2022, Figures 3 and 4)."""

from typing import Any

import pandas as pd

from ringcast.explanations.contributions import read_contributions
from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours, name_of, panel_each, with_unit

ONSET_NT = -20
PHASES = ["initial", "main", "recovery"]


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("What the forecasts rest on")
    lead = results.leads[0]
    for model in section["models"]:
        percent = read_contributions(results.analysis("contributions", model), "percent", lead)
        index = (
            results.series[results.target]
            .reindex(percent.index.get_level_values("valid"))
            .set_axis(percent.index)
        )
        _against_index(page, results, model, percent, index)
        phase = index.dropna().groupby("storm", group_keys=False).apply(phases)
        means = (
            percent.groupby(phase).mean().reindex(PHASES).T.assign(**{"all rows": percent.mean()})
        )
        caption = (
            f"{model}: mean share (%) of each input at {hours(lead)}. The main phase runs "
            f"from the last value above {ONSET_NT} nT "
            "to the peak, the initial phase is the 6 h before it, and the recovery the 24 h "
            "after it."
        )
        page.table(
            f"phases_{model}",
            means.astype(float).rename(name_of).rename_axis("Input").reset_index(),
            caption,
            digits=1,
        )
        if {results.target, "bz", "es", "density", "vx", "pressure"} <= set(percent):
            page.table(
                f"findings_{model}",
                _findings(means, results.target),
                f"The paper's findings, checked on {model}.",
            )


def phases(index: pd.Series) -> pd.Series:
    """The phase of each row of one storm."""
    times = index.index.get_level_values("valid")
    peak = times[index.argmin()]
    onset = times[(times <= peak) & (index > ONSET_NT)].append(times[:1]).max()
    edges = {
        "initial": onset - pd.Timedelta(hours=6),
        "main": onset,
        "recovery": peak + pd.Timedelta(seconds=1),
        None: peak + pd.Timedelta(hours=24),
    }
    phase = pd.Series(None, index.index, dtype=object)
    for name, start in edges.items():
        phase[times >= start] = name
    return phase


def _findings(means: pd.DataFrame, index: str) -> pd.DataFrame:
    overall, initial, main = means["all rows"], means["initial"], means["main"]
    comparisons = {
        "The past index matters most (against the next input)": (
            overall[index],
            overall.drop(index).max(),
        ),
        "Bz leads the wind's inputs (against the next)": (
            overall["bz"],
            overall.drop([index, "bz"]).max(),
        ),
        "Bz outweighs Es": (overall["bz"], overall["es"]),
        "Bz matters more in the main phase than before it": (main["bz"], initial["bz"]),
        "Before the main phase, density and Vx outweigh pressure": (
            initial["density"] + initial["vx"],
            initial["pressure"],
        ),
    }
    rows = [
        (finding, float(more), float(less), bool(more > less))
        for finding, (more, less) in comparisons.items()
    ]
    return pd.DataFrame(rows, columns=["Finding", "Share (%)", "Against (%)", "Holds"])


def _against_index(
    page: Page, results: Results, model: str, percent: pd.DataFrame, index: pd.Series
) -> None:
    figure, axes = panel_each(percent.shape[1], height=2.1, sharex=True, sharey=True)
    known = index.notna()
    for axis, name in zip(axes, percent, strict=True):
        extent = (index.min(), index.max(), 0, 100)
        cells = axis.hexbin(
            index[known],
            percent[name][known],
            gridsize=45,
            bins="log",
            mincnt=1,
            extent=extent,
            vmin=1,
            vmax=known.sum() / 10,
            linewidths=0,
        )
        axis.set_title(name_of(name))
    figure.colorbar(cells, ax=axes, label="Rows", shrink=0.5, format="%g")
    figure.supxlabel(f"Observed {with_unit(results.target)}", fontsize=9)
    figure.supylabel("Share of the contributions (%)", fontsize=9)
    data = percent.groupby((index // 25 * 25).rename("index_from")).mean().reset_index()
    page.figure(
        f"shares_{model}",
        figure,
        f"{model}: each input's share of each test forecast. Look left for what matters in storms.",
        data,
    )
