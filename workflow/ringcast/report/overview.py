"""The first page: which method is best, and whether each paper reproduced."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.published import TOLERANCE, beside_published
from ringcast.report.results import Results
from ringcast.report.score_tables import measure_text
from ringcast.report.style import hours

Summaries = dict[str, dict[str, Any]]  # each study's summary.json, by its name
NOBODY = (None, None)  # the model and score of a place that no model took


def summarise(results: Results) -> dict[str, Any]:
    """What the first page and the manual's tables need of a study."""
    scope, metric = results.headline
    papers = beside_published(results)
    is_headline = papers["Score"] == metric
    has_verdict = papers["Verdict"] != ""
    is_baseline = papers["Our model"].isin(results.baselines)
    claims = papers[is_headline & has_verdict & ~is_baseline]
    return {
        "measure": measure_text(metric, scope),
        "lower_is_better": metric != "tss",
        "gap_filling": results.task["gap_filling"],
        "scores": results.by_lead(metric, scope).rename(hours).to_dict("index"),
        "papers": claims.to_dict("records"),
        "note": results.published.attrs["note"],
    }


def best_table(summaries: Summaries) -> pd.DataFrame:
    """The two best models of each study at each lead."""
    rows = []
    for study, summary in summaries.items():
        for lead, scores in summary["scores"].items():
            known = pd.Series(scores, dtype=float).dropna()
            places = iter(known.sort_values(ascending=summary["lower_is_better"]).items())
            best = next(places, NOBODY)
            second = next(places, NOBODY)
            rows.append((study, lead, *best, *second, summary["measure"]))
    columns = ["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure"]
    return pd.DataFrame(rows, columns=columns)


def papers_table(summaries: Summaries) -> pd.DataFrame:
    """Every study's published headline scores beside ours."""
    rows = []
    for study, summary in summaries.items():
        rows += [{"Study": study, **claim} for claim in summary["papers"]]
    return pd.DataFrame(rows)


def add_overview(page: Page, summaries: Summaries, missing: list[str]) -> None:
    """Name the studies that are missing, and answer the two questions for the rest."""
    if missing:
        page.text(
            f"Missing from this report: {', '.join(missing)}. A study is missing if it was left "
            "out or one of its jobs failed. Each job's log is under logs/."
        )
    if summaries:
        _add_best_methods(page, summaries)
        _add_reproductions(page, summaries)


def add_under_way(page: Page, studies: list[str]) -> None:
    """Name the studies that the run has yet to finish."""
    if studies:
        page.warning(
            f"Under way: {', '.join(studies)}. A study with images takes hours to days, and this "
            "page is rewritten as each study ends. Progress and failures are in logs/. If the run "
            "has stopped, the same command carries on."
        )


def _add_best_methods(page: Page, summaries: Summaries) -> None:
    best = best_table(summaries)
    page.heading("Which method is best?")
    page.answers(_answers(summaries, best, _winners))
    caption = "Compare within a study only: studies differ in their storms and rows."
    page.table("best", best, caption)


def _add_reproductions(page: Page, summaries: Summaries) -> None:
    papers = papers_table(summaries)
    if papers.empty:
        return
    page.heading("Did the papers reproduce?")
    page.answers(_answers(summaries, papers, _verdicts))
    caption = (
        f"'Reproduced' means within {TOLERANCE:.0%}. Each study's page says how its data "
        "differ from the paper's."
    )
    page.table("papers", papers, caption)


def _answers(
    summaries: Summaries, table: pd.DataFrame, answer: Callable[[pd.DataFrame], str]
) -> dict[str, tuple[str, str]]:
    """For each study in the table, a link to its page and its rows in a few words."""
    return {
        f"{study}/index.html": (summaries[str(study)]["title"], answer(rows))
        for study, rows in table.groupby("Study", sort=False)
    }


def _winners(rows: pd.DataFrame) -> str:
    phrases = []
    for model, won in rows.groupby("Best", sort=False):
        won_all_of_several = len(won) == len(rows) and len(rows) > 1
        leads = "every lead" if won_all_of_several else ", ".join(won["Lead"])
        phrases.append(f"{model} at {leads}")
    return "; ".join(phrases)


def _verdicts(rows: pd.DataFrame) -> str:
    reached = (rows["Verdict"] != "not reached").sum()
    if reached == len(rows):
        answer = "yes"
    elif reached:
        answer = "in part"
    else:
        answer = "no"
    return f"{answer}, {reached} of {len(rows)} scores reproduced or better"


def add_links(page: Page, summaries: Summaries) -> None:
    """Link to each study's page, and to the explorer."""
    links = {}
    for name, summary in summaries.items():
        remark = " (simulated)" if summary["simulated"] else ""
        links[f"{name}/index.html"] = f"{name}: {summary['title']}{remark}"
    page.heading("Studies")
    page.links(links)
    explorer = "Storm explorer: any storm, lead and model, with the wind that drove it"
    page.links({"explorer.html": explorer})
