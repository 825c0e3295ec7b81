"""Our scores beside the published ones, on the same storms."""

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.report.style import hours

TOLERANCE = 0.05
HIGHER_IS_BETTER = ("correlation", "tss", "mcc", "tss_weighted", "mcc_weighted")


def compared(results: Results) -> pd.DataFrame:
    """A row for each published score. Per-storm ones are averaged over the complete storms."""
    rows = []
    key = ["label", "counterpart", "lead_minutes", "metric"]
    for (label, model, lead, metric), published in results.published.groupby(key, sort=False):
        ours = results.scores.query(
            "model == @model and lead_minutes == @lead and metric == @metric"
        )
        if published["storm"].notna().all():
            published = published[published["storm"].isin(results.storms.query("complete").index)]
            ours, over = (
                ours[ours["storm"].isin(published["storm"])],
                f"mean of {len(published)} storms",
            )
        else:
            ours, over = ours[ours["scope"] == "pooled"], "pooled"
        if lead in results.leads and metric in set(results.scores["metric"]):
            theirs, here = published["value"].mean(), ours["value"].mean()
            rows.append(
                (
                    label,
                    model,
                    hours(lead),
                    metric,
                    over,
                    theirs,
                    here,
                    verdict(metric, theirs, here),
                )
            )
    return pd.DataFrame(
        rows,
        columns=[
            "Published model",
            "Our model",
            "Lead",
            "Score",
            "Over",
            "Published",
            "Ours",
            "Verdict",
        ],
    )


def verdict(metric: str, published: float, ours: float) -> str:
    if pd.isna(ours) or metric not in ("rmse", *HIGHER_IS_BETTER):
        return ""
    gain = (ours / published - 1) * (1 if metric in HIGHER_IS_BETTER else -1)
    return "better" if gain > TOLERANCE else "reproduced" if gain >= -TOLERANCE else "not reached"


def add_published(page: Page, results: Results) -> None:
    page.heading("Beside the published scores")
    page.text(results.published.attrs["note"])
    caption = f"'Reproduced' means within {TOLERANCE:.0%} of the published score."
    page.table("published", compared(results), caption, digits=3)


def storm_table(results: Results, lead: int) -> pd.DataFrame:
    """RMSE with storms down, and our models then the published ones across."""
    published = results.published.query("lead_minutes == @lead and metric == 'rmse'").dropna(
        subset="storm"
    )
    theirs = published.pivot(index="storm", columns="label", values="value")[
        published["label"].unique()
    ]
    return results.by_storm("rmse", lead).join(theirs.add_suffix(" (published)"))


def with_summary(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """Add rows that sum up the complete storms, and mark the others."""
    complete = results.storms["complete"]
    names = {
        "mean": "Mean",
        "median": "Median",
        "min": "Minimum",
        "max": "Maximum",
        "sem": "Standard error",
    }
    summary = (
        table[complete].dropna(axis=1).agg(list(names)).rename(names)
        if complete.any()
        else table[:0]
    )
    marked = table.rename(lambda storm: storm if complete[storm] else f"{storm} (incomplete)")
    return pd.concat([marked, summary]).rename_axis("Storm").reset_index()
