"""The first page: which method is best, and whether each paper reproduced."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ringcast.report.at_a_glance import add_opening_figure, opening_figure_data
from ringcast.report.names import Names
from ringcast.report.page import Page
from ringcast.report.papers import Paper, add_papers, compare
from ringcast.report.published import VERDICT_RULE, beside_published
from ringcast.report.results import Results
from ringcast.report.score_tables import TIE_RULE, leaders_text, margin_over_next, measure_text
from ringcast.report.style import hours
from ringcast.scores.uncertainty import is_lower_better

Summaries = dict[str, dict[str, Any]]  # each study's summary.json, by its name
NO_MODEL = (None, None)  # the model and score of a place that no model took
BEST_COLUMNS = ["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure"]
TEST_COLUMNS = ["p", "Tied with"]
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
    ranked = _without_cut_down(results)
    return {
        "caveat": results.caveat,
        "measures_skill": results.measures_skill,
        "metric": metric,
        "tested_on": results.tested_on,
        "glance": opening_figure_data(ranked),
        "measure": measure_text(metric, scope, results.index),
        "lower_is_better": is_lower_better(metric),
        "gap_filling": results.task["gap_filling"],
        "scores": results.by_lead(metric, scope).rename(hours).to_dict("index"),
        "tests": _tests(ranked),
        "unranked": [model for model in results.models if model not in ranked.models],
        "papers": claims.to_dict("records"),
        "note": results.published.attrs["note"],
    }


def _without_cut_down(results: Results) -> Results:
    """Drop the models that were simplified for speed, which are not the papers' methods."""
    full = [model for model in results.models if model not in results.cut_down]
    return replace(results, models=full) if full and results.cut_down else results


def _tests(results: Results) -> dict[str, dict[str, Any]]:
    """Test the best model against the next at each lead time, and list those that tie with it."""
    return {
        hours(lead): {
            "p_value": margin_over_next(standing).get("p"),
            "tied": standing.tied,
            "testable": standing.is_testable,
        }
        for lead, standing in results.standings.items()
    }


def caveat_of(summary: dict[str, Any]) -> str:
    """Return the study's caveat, or "". Summaries from an earlier release lack the key."""
    return summary.get("caveat", "")


def best_table(summaries: Summaries) -> pd.DataFrame:
    """Tabulate each study's two best models at each lead time, and all that tie with the first."""
    rows = []
    for study, summary in summaries.items():
        if not summary.get("measures_skill", True):
            continue
        for lead in summary["scores"]:
            places = _two_best(summary, lead)
            test = summary.get("tests", {}).get(lead, {})  # an earlier release's has none
            tested = (test.get("p_value"), " ".join(test.get("tied", [])))
            qualifiers = (caveat_of(summary), test.get("testable", True))
            rows.append((study, lead, *places, summary["measure"], *tested, *qualifiers))
    table = pd.DataFrame(rows, columns=[*BEST_COLUMNS, *TEST_COLUMNS, "Caveat", "Testable"])
    return table.astype({"p": float})


def _two_best(summary: dict[str, Any], lead: str) -> tuple:
    """Return the best model, its score, the next model and its score."""
    known = pd.Series(summary["scores"][lead], dtype=float).dropna()
    known = known.drop(summary.get("unranked", []), errors="ignore")
    ranked = known.sort_values(ascending=summary["lower_is_better"], kind="stable")
    places = iter(ranked.items())
    return (*next(places, NO_MODEL), *next(places, NO_MODEL))


def best_for_readers(best: pd.DataFrame) -> pd.DataFrame:
    """Name the tied models under "Best" for display. The CSV has a single model there."""
    if "Tied with" not in best:  # it was written by an earlier release
        return best
    tied = best["Tied with"].fillna("").map(str.split)
    is_testable = best.get("Testable", [True] * len(best))
    shown = best.assign(Best=list(map(leaders_text, best["Best"], tied, is_testable)))
    return without_empty_caveats(shown.drop(columns=["Tied with", "Testable"], errors="ignore"))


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
    if own_summaries:
        _add_best_methods(page, summaries)
    _add_reproductions(page, summaries | (optional or {}), papers)
    if not own_summaries:
        _add_best_methods(page, summaries)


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


def _add_best_methods(page: Page, summaries: Summaries) -> None:
    best = best_table(summaries)
    if best.empty:
        return
    shown = best_for_readers(best)
    page.heading("Which method is best?")
    page.answers(_answers(summaries, shown, partial(_winners, summaries, page.names)))
    caption = (
        "The two best methods of each study, at each lead time. Compare within a study only: "
        f"studies differ in their storms and rows. {TIE_RULE} p is for the first against the next."
    )
    page.table("best", best, caption, folded=True, shown=shown)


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
    page.answers(_answers(summaries, claims[~has_card], _verdicts))
    caption = (
        "All the published scores behind the verdicts. Each study's page says how its data differ "
        f"from the paper's. {VERDICT_RULE}"
    )
    page.table("papers", claims, caption, folded=True, shown=without_empty_caveats(claims))


def _answers(
    summaries: Summaries, table: pd.DataFrame, answer: Callable[[pd.DataFrame], str]
) -> dict[str, tuple[str, str]]:
    """Map each study's link to its title and a short summary of its rows and caveat."""
    answers = {}
    for study, rows in table.groupby("Study", sort=False):
        summary = summaries[str(study)]
        sentences = filter(None, [answer(rows), caveat_of(summary)])
        answers[f"{study}/index.html"] = (summary["title"], ". ".join(sentences))
    return answers


def _winners(summaries: Summaries, names: Names, rows: pd.DataFrame) -> str:
    phrases = []
    for leaders, won in rows.groupby("Best", sort=False):
        won_all_of_several = len(won) == len(rows) and len(rows) > 1
        leads = "every lead time" if won_all_of_several else ", ".join(won["Lead"])
        phrases.append(f"{names.in_label(str(leaders))} at {leads}")
    suffix = "" if "tests" in summaries[rows["Study"].iloc[0]] else " (not tested for ties)"
    return "; ".join(phrases) + suffix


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
