"""A storm with each input's contribution (Iong et al. 2022, Figures 5 to 8)."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.explanations.contributions import read_contributions
from ringcast.report.page import Page
from ringcast.report.plots import around_peak, draw_storm
from ringcast.report.results import Results
from ringcast.report.style import PALETTE, hours, name_of, panels, with_unit


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    page.heading("Storms, input by input")
    for number, (storm, model) in enumerate(
        product(results.featured(section["storms"], 1), section["models"])
    ):
        add_storm(
            page,
            results,
            results.analysis("contributions", model),
            model,
            storm,
            f"stacked_{number + 1}",
            folded=number > 0,
        )


def add_storm(
    page: Page,
    results: Results,
    folder: Path,
    model: str,
    storm: str,
    name: str,
    folded: bool = False,
) -> None:
    leads = sorted({results.leads[0], results.leads[-1]})
    by_lead = {lead: read_contributions(folder, "contribution", lead).loc[storm] for lead in leads}
    inputs = list(by_lead[leads[0]])
    figure, axes = panels(len(inputs) + 2, len(leads), height=1.15, sharex=True, sharey="row")
    shades = PALETTE[results.target not in inputs :]  # the first is the past index's
    data = []
    for column, lead in zip(axes.T, leads, strict=True):
        table = around_peak(results.during(model, lead, storm), 30, 30)
        parts = by_lead[lead].reindex(table.index)
        draw_storm(column[0], results, {model: table})
        column[0].set_title(f"Storm {storm}, {model}, lead {hours(lead)}")
        for axis, each, shade in zip(column[1:], inputs, shades, strict=False):
            axis.fill_between(parts.index, parts[each], color=shade, linewidth=0)
            axis.set_ylabel(f"{name_of(each)}\nadds (nT)", fontsize=8)
            if each in results.series:
                twin = axis.twinx()
                twin.plot(results.series[each].reindex(table.index), color="black", linewidth=0.6)
                twin.set_ylabel(with_unit(each).replace(" (", "\n("), fontsize=8)
                twin.yaxis.set_visible(lead == leads[-1])
        percent = 100 * parts.abs().div(parts.abs().sum(axis=1), axis=0)
        column[-1].stackplot(parts.index, np.nan_to_num(percent.T), colors=shades)
        column[-1].set(ylabel="Share (%)", ylim=(0, 100), xlabel="Time (UTC)")
        data.append(table.join(parts.add_prefix("from_")).reset_index().assign(lead_minutes=lead))
    for axis in axes[:, 1:].flat:
        axis.set_ylabel("")
    caption = (
        f"Storm {storm}, {model}. Top: observed (black) and forecast. Then what each input "
        "adds (colour, left) beside its "
        "value (black, right), and last their stacked shares. See which input leads the fall."
    )
    page.figure(name, figure, caption, pd.concat(data), folded=folded)
