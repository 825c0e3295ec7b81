"""Bz against Ey against Es (Iong et al. 2022, Table 12), from the companion study `*_coupling`."""

from typing import Any

from ringcast.report.page import Page
from ringcast.report.results import Results


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    if not (other := results.companion("_coupling")):
        return
    lead = results.leads[0]
    ours = other.by_storm("rmse", lead).mean()
    published = results.published.query("metric == 'coupling_rmse'").set_index("counterpart")[
        "value"
    ]
    table = (
        ours.rename("Ours")
        .to_frame()
        .assign(Published=published)
        .rename_axis("Model")
        .reset_index()
    )
    page.heading("Bz, Ey or Es?")
    for label, suffix in (("With", ""), ("Without", "_wind")):
        three = ours.filter(regex=f"_(bz|ey|es){suffix}$").sort_values()
        if len(three):
            verdict = "holds" if "_bz" in three.index[0] else "does not hold"
            order = ", ".join(f"{name} {value:.2f}" for name, value in three.items())
            page.text(
                f"{label} the past index, best first: {order} nT. The paper's finding that Bz "
                f"is best {verdict} here."
            )
    caption = (
        "Table 12: mean RMSE (nT) over all test storms, with density, temperature and the "
        "named input; those ending in _wind have no past index. "
        "Some of our storms lack days, so compare the order, not the size."
    )
    page.table("coupling", table.dropna(axis=1, how="all"), caption)
