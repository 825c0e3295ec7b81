"""The first page: which method is best, and whether each paper reproduced."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.published import TOLERANCE, compared
from ringcast.report.results import Results
from ringcast.report.score_tables import LABELS, SCOPES
from ringcast.report.style import hours


def summarise(results: Results) -> dict[str, Any]:
    """What the first page and the manual's tables need of a study."""
    scope, metric = results.headline
    papers = compared(results)
    claims = papers[
        (papers["Score"] == metric)
        & (papers["Verdict"] != "")
        & ~papers["Our model"].isin(results.baselines)
    ]
    return {
        "measure": f"{LABELS[metric]}, {SCOPES[scope]}",
        "lower_is_better": metric == "rmse",
        "gap_filling": results.task["gap_filling"],
        "scores": results.score(metric, scope).rename(hours).to_dict("index"),
        "papers": claims.to_dict("records"),
        "note": results.published.attrs["note"],
    }


def best_table(summaries: dict[str, dict[str, Any]]) -> pd.DataFrame:
    rows = []
    for study, summary in summaries.items():
        for lead, scores in summary["scores"].items():
            ranked = (
                pd.Series(scores, dtype=float)
                .dropna()
                .sort_values(ascending=summary["lower_is_better"])
            )
            best, second, *_ = list(ranked.items()) + [(None, None)] * 2
            rows.append((study, lead, *best, *second, summary["measure"]))
    return pd.DataFrame(
        rows, columns=["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure"]
    )


def papers_table(summaries: dict[str, dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            {"Study": study, **row}
            for study, summary in summaries.items()
            for row in summary["papers"]
        ]
    )


def add_overview(page: Page, summaries: dict[str, dict[str, Any]], missing: list[str]) -> None:
    if missing:
        page.text(
            f"Missing from this report: {', '.join(missing)}. A study is missing if it was left "
            "out or one of its jobs failed. Each job's log is under logs/."
        )
    if not summaries:
        return
    page.heading("Which method is best?")
    best = best_table(summaries)
    page.answers(_answers(summaries, best, _winners))
    page.table(
        "best",
        best,
        "Compare within a study only: studies differ in their storms and rows.",
    )
    if len(papers := papers_table(summaries)):
        page.heading("Did the papers reproduce?")
        caption = (
            f"'Reproduced' means within {TOLERANCE:.0%}. Each study's page says how its data "
            "differ from the paper's."
        )
        page.answers(_answers(summaries, papers, _verdicts))
        page.table("papers", papers, caption)


def _answers(
    summaries: dict[str, dict[str, Any]], table: pd.DataFrame, answer: Callable[[pd.DataFrame], str]
) -> dict[str, tuple[str, str]]:
    """For each study in the table, a link to its page and its rows in a few words."""
    return {
        f"{study}/index.html": (summaries[str(study)]["title"], answer(rows))
        for study, rows in table.groupby("Study", sort=False)
    }


def _winners(rows: pd.DataFrame) -> str:
    return "; ".join(
        f"{model} at {'every lead' if len(won) == len(rows) > 1 else ', '.join(won['Lead'])}"
        for model, won in rows.groupby("Best", sort=False)
    )


def _verdicts(rows: pd.DataFrame) -> str:
    reached = (rows["Verdict"] != "not reached").sum()
    word = "yes" if reached == len(rows) else "in part" if reached else "no"
    return f"{word}, {reached} of {len(rows)} scores reproduced or better"


def add_links(page: Page, summaries: dict[str, dict[str, Any]]) -> None:
    page.heading("Studies")
    page.links(
        {
            f"{name}/index.html": f"{name}: {summary['title']}"
            + " (simulated)" * summary["simulated"]
            for name, summary in summaries.items()
        }
    )
    page.links(
        {"explorer.html": "Storm explorer: any storm, lead and model, with the wind that drove it"}
    )
