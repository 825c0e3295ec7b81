"""The trees' SHAP values, by storm intensity and phase (Iong et al. 2022, Figures 3 and 4)."""

from typing import Any

import pandas as pd

from ringcast.analyses.contributions import by_quantity, read_contributions
from ringcast.analyses.findings import MeanShares, findings_table, mean_shares
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours, label_panels, name_of, panel_each, with_unit

PHASES = ["initial", "main", "recovery"]
ONSET_NT = -20
INITIAL_HOURS = 6
RECOVERY_HOURS = 24
CSV_BIN_NT = 25
CELL_STYLE: dict[str, Any] = {
    "gridsize": 45,
    "bins": "log",
    "mincnt": 1,
    "linewidths": 0,
    "rasterized": True,
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Show each input's share in each of the section's models, at the first lead time."""
    page.heading("Feature importance")
    page.text(
        "These shares are SHAP values: an input's share is the magnitude of its SHAP value, summed "
        "over its past steps, as a fraction of the sum of all inputs' magnitudes."
    )
    earlier: list[MeanShares] = []
    for model in section["models"]:
        folder = results.analysis_folder("contributions", model)
        shares = read_contributions(folder, "percent", results.leads[0])
        times = shares.index.get_level_values("valid")
        observed = results.series[results.target].reindex(times).set_axis(shares.index)
        _add_shares_by_intensity(page, results, model, shares, observed)
        phase = observed.dropna().groupby("storm", group_keys=False).apply(_phases)
        _add_phase_table(page, model, _means_by_phase(shares, phase), results.leads[0])
        means = mean_shares(shares, observed, phase)
        _add_findings(page, model, findings_table(means, results.target, earlier))
        earlier.append(means)


def _means_by_phase(shares: pd.DataFrame, phase: pd.Series) -> pd.DataFrame:
    """Average each input's share (a row) in each phase and over all rows (the columns)."""
    means = shares.groupby(phase).mean().reindex(PHASES).T
    means["all rows"] = shares.mean()
    return means


def _phases(observed: pd.Series) -> pd.Series:
    """Label each row of one storm with its phase, or None before the first and after the last."""
    times = observed.index.get_level_values("valid")
    peak = times[observed.argmin()]
    quiet_before_peak = times[(times <= peak) & (observed > ONSET_NT)]
    onset = quiet_before_peak.max() if len(quiet_before_peak) else times[0]
    start = onset - pd.Timedelta(hours=INITIAL_HOURS)
    end = peak + pd.Timedelta(hours=RECOVERY_HOURS)
    phase = pd.Series(None, observed.index, dtype=object)
    phase[(start <= times) & (times < onset)] = "initial"
    phase[(onset <= times) & (times <= peak)] = "main"
    phase[(peak < times) & (times < end)] = "recovery"
    return phase


def _add_phase_table(page: Page, model: str, means: pd.DataFrame, lead: int) -> None:
    table = with_row_labels(means.astype(float).rename(name_of), "Input")
    caption = (
        f"{page.names.of(model)}. The mean SHAP share (%) of each input at {hours(lead)}. "
        "The main phase runs from the "
        f"last value above {ONSET_NT} nT to the peak, the initial phase is the {INITIAL_HOURS} h "
        f"before it, and the recovery the {RECOVERY_HOURS} h after it."
    )
    page.table(f"phases_{model}", table, caption, digits=1)


def _add_findings(page: Page, model: str, findings: pd.DataFrame) -> None:
    if findings.empty:
        return
    caption = (
        f"The findings of Iong et al. (2022), checked on “{page.names.of(model)}”: "
        f"{findings['Holds'].sum()} of {len(findings)} hold. "
        "Where several inputs are named, their smallest mean share is compared with the largest "
        "on the other side. These are one model's means, with no test of significance."
    )
    page.table(f"findings_{model}", findings, caption)


def _add_shares_by_intensity(
    page: Page, results: Results, model: str, shares: pd.DataFrame, observed: pd.Series
) -> None:
    figure, axes = panel_each(len(shares.columns), height=2.1, sharex=True, sharey=True)
    known = observed.notna()
    extent = (observed.min(), observed.max(), 0, 100)
    colour_scale = {"vmin": 1, "vmax": known.sum() / 10}  # the same in every panel
    for axis, name in zip(axes, shares, strict=True):
        share = shares[name][known]
        cells = axis.hexbin(observed[known], share, extent=extent, **colour_scale, **CELL_STYLE)
        axis.set_title(name_of(name))
    figure.colorbar(cells, ax=axes, label="Rows", shrink=0.5, format="%g")
    label_panels(figure, f"Observed {with_unit(results.target)}", "Share of the SHAP values (%)")
    bin_start = observed // CSV_BIN_NT * CSV_BIN_NT
    data = by_quantity(shares).groupby(bin_start.rename("index_from")).mean().reset_index()
    caption = (
        f"{page.names.of(model)}. Each input's share of the SHAP values of each test forecast. "
        "Storms are on the left."
    )
    page.figure(f"shares_{model}", figure, caption, data, holds=f"the mean in each {CSV_BIN_NT} nT")
