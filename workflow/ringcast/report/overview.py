"""The first page: its parts in order, and whether each paper reproduced."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from ringcast.report.at_a_glance import add_opening_figure, opening_figure_data
from ringcast.report.best_methods import Summaries, add_best_methods, question_of
from ringcast.report.page import Page
from ringcast.report.papers import Paper, add_papers, compare
from ringcast.report.published import VERDICT_RULE, beside_published
from ringcast.report.ranking import ranking_row
from ringcast.report.results import Results
from ringcast.report.score_tables import headline_digits, measure_text
from ringcast.report.style import hours, in_words
from ringcast.scores.uncertainty import is_lower_better

TERMS = (
    "Dst (hourly) and SYM-H (by the minute) measure a geomagnetic storm in nT: the lower, the "
    "stronger. Kp measures it every three hours, from 0 to 9, and is a storm from 5, which is G1 "
    "on NOAA's scale. The lead time is how far ahead a forecast looks. Models named ringcast "
    "are our own; the others are baselines, our reimplementations of published methods, or "
    "yours."
)


def summarise(results: Results) -> dict[str, Any]:
    """Build the part of a study's summary.json that the first page and the manual read."""
    scope, metric = results.headline
    papers = beside_published(results)
    is_headline = papers["Score"] == metric
    has_verdict = papers["Verdict"] != ""
    is_baseline = papers["Our model"].isin(results.baselines)
    claims = papers[is_headline & has_verdict & ~is_baseline]
    return {
        "caveat": results.caveat,
        "measures_skill": results.measures_skill,
        "question": question_of(results),
        "in_view": results.ranking_note,
        "apart": _compared_apart(results),
        "is_clean_test": results.measures_skill and any(each.is_clean for each in results.in_view),
        "metric": metric,
        "digits": headline_digits(results),
        "unit": results.index.unit if metric == "rmse" else "",
        "tested_on": results.tested_on,
        "glance": opening_figure_data(results),
        "measure": measure_text(metric, scope, results.index),
        "lower_is_better": is_lower_better(metric),
        "gap_filling": results.task["gap_filling"],
        "scores": results.by_lead(metric, scope).rename(hours).to_dict("index"),
        "tests": _tests(results),
        "unranked": [model for model in results.models if model not in results.ranked],
        "papers": claims.to_dict("records"),
        "note": results.published.attrs["note"],
    }


def _compared_apart(results: Results) -> str:
    """Name the entries that cover only some rows, and so are in no ranking."""
    entries = [entry for entry in results.entries if entry not in results.models]
    if not entries:
        return ""
    return f"This ranking lacks {in_words(entries)}, which the study's page scores on fewer days."


def _tests(results: Results) -> dict[str, dict[str, Any]]:
    """Test the best model against the next at each lead time, and list those that tie with it."""
    return {
        hours(lead): {
            "p_value": ranking_row(standing).get("p"),
            "tied": standing.tied,
            "testable": standing.is_testable,
        }
        for lead, standing in results.standings.items()
    }


def caveat_of(summary: dict[str, Any]) -> str:
    """Return the study's caveat, or "". Summaries from an earlier release lack the key."""
    return summary.get("caveat", "")


def without_empty_caveats(table: pd.DataFrame) -> pd.DataFrame:
    """Blank the missing caveats, and drop the column if no row has one."""
    if "Caveat" not in table:
        return table
    caveats = table["Caveat"].astype("string").fillna("")
    return table.assign(Caveat=caveats) if any(caveats) else table.drop(columns="Caveat")


def papers_table(summaries: Summaries) -> pd.DataFrame:
    """Tabulate every study's published headline scores beside the reimplementations' scores."""
    rows = []
    for study, summary in summaries.items():
        caveat = caveat_of(summary)
        rows += [{"Study": study, **claim, "Caveat": caveat} for claim in summary["papers"]]
    return pd.DataFrame(rows)


def add_overview(
    page: Page,
    summaries: Summaries,
    own: Collection[str] = (),
    optional: Summaries | None = None,
    papers: Sequence[Paper] = (),
) -> None:
    """Add the opening figure, the best methods, and whether the papers reproduced.

    `optional` studies count only for the papers. The user's `own` studies, if run, come first.
    """
    page.text(TERMS)
    own_summaries = {name: summary for name, summary in summaries.items() if name in own}
    add_opening_figure(page, own_summaries or summaries)
    add_best_methods(page, summaries, own)
    _add_reproductions(page, summaries | (optional or {}), papers)


def add_missing(page: Page, studies: list[str]) -> None:
    if studies:
        page.text(
            f"Missing from this report: {', '.join(studies)}. A study is missing if it was left "
            "out or one of its jobs failed. Each job's log is under logs/."
        )


def add_under_way(page: Page, studies: list[str]) -> None:
    if studies:
        page.warning(
            f"Under way: {', '.join(studies)}. A study with images takes hours to days, and this "
            "page is rewritten as each study ends. Progress and failures are in logs/. If the run "
            "has stopped, the same command carries on."
        )


def _add_reproductions(page: Page, summaries: Summaries, papers: Sequence[Paper]) -> None:
    """Add a card per paper in the config, and a line for other studies with published scores."""
    claims = papers_table(summaries)
    comparisons = [compare(paper, summaries, page.simulated) for paper in papers]
    has_papers = any(comparison.study for comparison in comparisons)
    if claims.empty and not has_papers:
        return
    page.heading("Did the papers reproduce?")
    if has_papers:
        add_papers(page, comparisons)
    if claims.empty:
        return
    has_card = claims["Study"].isin([study for paper in papers for study in paper["studies"]])
    answers = {}
    for study, rows in claims[~has_card].groupby("Study", sort=False):
        summary = summaries[str(study)]
        sentences = filter(None, [_verdicts(rows), caveat_of(summary)])
        answers[f"{study}/index.html"] = (summary["title"], ". ".join(sentences))
    page.answers(answers)
    caption = (
        "All the published scores behind the verdicts. Each study's page says how its data differ "
        f"from the paper's. {VERDICT_RULE}"
    )
    page.table("papers", claims, caption, folded=True, shown=without_empty_caveats(claims))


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
        suffix = " (simulated)" if summary["simulated"] else ""
        links[f"{name}/index.html"] = (f"{summary['title']} ({name}){suffix}", caveat_of(summary))
    page.heading("Studies")
    page.answers(links)
    explorer = "Storm explorer: any storm, lead time and model, with the solar wind that drove it"
    page.links({"explorer.html": explorer})
    models = [model for each in summaries.values() for model in _models_of(each)]
    page.glossary(dict.fromkeys(models), folded=True)
    described = {name: summary for name, summary in summaries.items() if "facts" in summary}
    if described:
        page.heading("What the scores were computed on")
    for number, (name, summary) in enumerate(described.items()):
        record = f"{name}/provenance.json" if summary["has_record"] else ""
        page.facts(dict(summary["facts"]), record, summary["title"], is_open=number == 0)


def _models_of(summary: dict[str, Any]) -> list[str]:
    return [model["name"] for model in summary["explorer"]["models"]]
