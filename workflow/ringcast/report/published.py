"""The reimplementations' scores beside the published ones, on the same storms."""

import pandas as pd

from ringcast.report.page import Page, with_row_labels
from ringcast.report.results import Results
from ringcast.report.style import hours

TOLERANCE = 0.05  # an error within this share of the published one reproduces it
PERFECT_AT_ONE = ("correlation", "tss", "mcc", "pod", "mse_skill", "rmse_skill")  # as prefixes
VERDICT_RULE = (
    f"'Reproduced' means an error within {TOLERANCE:.0%} of the published one. The error of a "
    "correlation is 1 − r², and that of TSS, MCC or skill is 1 − the score; such a score must "
    f"also be no more than {TOLERANCE:.0%} lower itself."
)
COLUMNS = ["Published model", "Our model", "Lead", "Score", "Over", "Published", "Ours", "Verdict"]
SUMMARY_ROWS = {
    "mean": "Mean",
    "median": "Median",
    "min": "Minimum",
    "max": "Maximum",
    "sem": "Standard error",
}


def beside_published(results: Results) -> pd.DataFrame:
    """Tabulate each published score. Per-storm scores are averaged over the complete storms."""
    rows = []
    key = ["label", "counterpart", "lead_minutes", "metric"]
    scored_metrics = set(results.scores["metric"])
    for (label, model, lead, metric), published in results.published.groupby(key, sort=False):
        if lead not in results.leads or metric not in scored_metrics:
            continue
        scores = results.scores.query(
            "model == @model and lead_minutes == @lead and metric == @metric"
        )
        over, printed, score = _on_equal_terms(results, published, scores)
        outcome = verdict(metric, printed, score) if results.measures_skill else ""
        rows.append((label, model, hours(lead), metric, over, printed, score, outcome))
    return pd.DataFrame(rows, columns=COLUMNS)


def _on_equal_terms(
    results: Results, published: pd.DataFrame, scores: pd.DataFrame
) -> tuple[str, float, float]:
    """Return what both scores cover, the published score, and the reimplementation's."""
    if published["storm"].notna().all():
        published = published[published["storm"].isin(results.complete_storms)]
        scores = scores[scores["storm"].isin(published["storm"])]
        over = f"mean of {len(published)} storms"
    elif results.headline.scope == "pooled_with_images":
        scores = scores[scores["scope"] == "pooled_with_images"]
        over = "rows with images"
    else:
        scores = scores[scores["scope"] == "pooled"]
        over = "pooled"
    return over, published["value"].mean(), scores["value"].mean()


def verdict(metric: str, published: float, score: float) -> str:
    """Say whether a score reproduces the published one, or "" where that cannot be judged."""
    is_perfect_at_one = metric.startswith(PERFECT_AT_ONE)
    if pd.isna(score) or not (metric == "rmse" or is_perfect_at_one):
        return ""
    # Near 0 the error is about 1 whatever the score, so no skill at all would pass for a little.
    if is_perfect_at_one and score < published - TOLERANCE * abs(published):
        return "not reached"
    error = _error(metric, score)
    published_error = _error(metric, published)
    if error < (1 - TOLERANCE) * published_error:
        return "better"
    if error <= (1 + TOLERANCE) * published_error:
        return "reproduced"
    return "not reached"


def _error(metric: str, score: float) -> float:
    """Convert a score to its distance from a perfect score."""
    if metric == "correlation":
        return 1 - score * abs(score)  # 1 − r², but a negative r earns nothing
    if metric.startswith(PERFECT_AT_ONE):
        return 1 - score
    return score


def add_published(page: Page, results: Results) -> None:
    """Add the table of published scores, with the note on how the paper's data differ."""
    page.heading("Comparison with the published scores")
    page.text(results.published.attrs["note"])
    no_verdicts = "There are no verdicts, since this study's protocol cannot measure skill."
    caption = VERDICT_RULE if results.measures_skill else no_verdicts
    page.table("published", beside_published(results), caption, digits=3)


def published_by_model(results: Results, metric: str) -> pd.Series:
    """Return the published values of one metric, indexed by the key of their reimplementation."""
    chosen = results.published[results.published["metric"] == metric]
    return chosen.set_index("counterpart")["value"]


def rmse_by_storm(results: Results, lead: int) -> pd.DataFrame:
    """Tabulate RMSE with a row per storm, and a column per model and then per published model."""
    published = results.published.query("lead_minutes == @lead and metric == 'rmse'")
    published = published.dropna(subset="storm")
    in_the_papers_order = published["label"].unique()
    printed = published.pivot(index="storm", columns="label", values="value")[in_the_papers_order]
    return results.by_storm("rmse", lead).join(printed.add_suffix(" (published)"))


def with_summary_rows(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """Add summary statistics of the complete storms, and mark the incomplete storms."""
    complete = results.storms["complete"]
    parts = [table.rename(lambda storm: storm if complete[storm] else f"{storm} (incomplete)")]
    if complete.any():
        without_gaps = table[complete].dropna(axis=1)
        parts.append(without_gaps.agg(list(SUMMARY_ROWS)).rename(SUMMARY_ROWS))
    return with_row_labels(pd.concat(parts), "Storm")
