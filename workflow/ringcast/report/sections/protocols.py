"""One model under protocols that look ahead, and under one that does not, beside the paper."""

from typing import Any

import pandas as pd

from ringcast.report.colours import PALETTE
from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours, legend_above, one_panel

# The study itself is the last. Its companions are found by the suffixes of their names.
PROTOCOLS = {
    "As measured, held out": "_held_out",
    "Smoothed, held out": "_smoothed",
    "As measured, kept in": "_kept_in",
    "Smoothed, kept in": None,
}
PRINTED = "Printed in the paper"


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Compare the section's one model with persistence, by lead time, in each protocol run."""
    (model,) = section["models"]
    found = {name: results.companion(end) if end else results for name, end in PROTOCOLS.items()}
    by_protocol = {name: study.by_lead("rmse") for name, study in found.items() if study}
    published = results.published.query("metric == 'rmse'")
    printed = published.set_index("lead_minutes")["value"]

    rows = {}
    for name, scores in by_protocol.items():
        rows[name] = scores[model]
        rows[f"{name}: persistence"] = scores["persistence"]
    if len(printed):
        rows[PRINTED] = printed
    table = pd.DataFrame(rows).reindex(results.leads)
    page.heading("The effect of each kind of data leakage")
    caption = (
        "RMSE (nT), pooled over the same storms, with Dst as measured or as a centred three-hour "
        "mean, and with the test storms held out or kept in training. Each protocol is scored on "
        "its own Dst. Only the first measures skill."
    )
    page.table("protocols", with_row_labels(table.rename(hours).T, "Protocol"), caption)

    figure, axis = one_panel(height=3.4)
    lead_hours = table.index / 60
    for name, shade in zip(by_protocol, PALETTE, strict=False):
        axis.plot(lead_hours, table[name], "o-", color=shade, label=name)
    if PRINTED in table:
        axis.plot(lead_hours, table[PRINTED], "k*", markersize=11, label=PRINTED)
    axis.set(xlabel="Lead time (h)", ylabel="RMSE (nT)", ylim=(0, None))
    legend_above(figure)
    data = with_row_labels(table, "lead_minutes")
    page.figure("protocols_by_lead", figure, "RMSE under each protocol.", data)
