"""The first page: which method is best, and whether each paper reproduced."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ringcast.report.at_a_glance import add_glance, glance_at
from ringcast.report.names import Names
from ringcast.report.page import Page, p_value_text
from ringcast.report.papers import Paper, add_papers, compare
from ringcast.report.published import VERDICT_RULE, beside_published
from ringcast.report.results import Results
from ringcast.report.score_tables import TIE_RULE, leaders_text, measure_text
from ringcast.report.style import hours
from ringcast.scores.uncertainty import is_lower_better

Summaries = dict[str, dict[str, Any]]  # each study's summary.json, by its name
NOBODY = (None, None)  # the model and score of a place that no model took
BEST_COLUMNS = ["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure"]
TEST_COLUMNS = ["p", "Tied with"]


def summarise(results: Results) -> dict[str, Any]:
    """What the first page and the manual's tables need of a study."""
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
        "glance": glance_at(ranked),
        "measure": measure_text(metric, scope),
        "lower_is_better": is_lower_better(metric),
        "gap_filling": results.task["gap_filling"],
        "scores": results.by_lead(metric, scope).rename(hours).to_dict("index"),
        "tests": _tests(ranked),
        "unranked": [model for model in results.models if model not in ranked.models],
        "papers": claims.to_dict("records"),
        "note": results.published.attrs["note"],
    }


def _without_cut_down(results: Results) -> Results:
    """A method that was cut down for speed is no paper's, and so makes no headline."""
    whole = [model for model in results.models if model not in results.cut_down]
    return replace(results, models=whole) if whole and results.cut_down else results


def _tests(results: Results) -> dict[str, dict[str, Any]]:
    """For each lead, the first model's p against the next, and the models that tie with it."""
    return {
        hours(lead): {"p": p_value_text(standing.p_against_next), "tied": standing.tied}
        for lead, standing in results.standings.items()
    }


def caveat_of(summary: dict[str, Any]) -> str:
    """Empty if the study has none. Summaries from an earlier release lack the key."""
    return summary.get("caveat", "")


def best_table(summaries: Summaries) -> pd.DataFrame:
    """The two best models of each study at each lead, and all that tie with the first."""
    rows = []
    for study, summary in summaries.items():
        if not summary.get("measures_skill", True):
            continue
        for lead in summary["scores"]:
            places = _two_best(summary, lead)
            test = _test_cells(summary, lead)
            rows.append((study, lead, *places, summary["measure"], *test, caveat_of(summary)))
    return pd.DataFrame(rows, columns=[*BEST_COLUMNS, *TEST_COLUMNS, "Caveat"])


def _two_best(summary: dict[str, Any], lead: str) -> tuple:
    """The first model, its score, the next model and its score."""
    known = pd.Series(summary["scores"][lead], dtype=float).dropna()
    known = known.drop(summary.get("unranked", []), errors="ignore")
    ranked = known.sort_values(ascending=summary["lower_is_better"], kind="stable")
    places = iter(ranked.items())
    return (*next(places, NOBODY), *next(places, NOBODY))


def _test_cells(summary: dict[str, Any], lead: str) -> tuple[str, str]:
    """Both are empty for a summary from an earlier release, which has no tests."""
    test = summary.get("tests", {}).get(lead)
    return (test["p"], " ".join(test["tied"])) if test else ("", "")


def best_for_readers(best: pd.DataFrame) -> pd.DataFrame:
    """The same table with each tie named under "Best", where a script expects a single model."""
    if "Tied with" not in best:  # it was written by an earlier release
        return best
    tied = best["Tied with"].fillna("").map(str.split)
    leaders = list(map(leaders_text, best["Best"], tied))
    return without_empty_caveats(best.assign(Best=leaders).drop(columns="Tied with"))


def without_empty_caveats(table: pd.DataFrame) -> pd.DataFrame:
    """The table with blanks where a row has no caveat, and without the column if none has."""
    if "Caveat" not in table:
        return table
    caveats = table["Caveat"].astype("string").fillna("")
    return table.assign(Caveat=caveats) if any(caveats) else table.drop(columns="Caveat")


def papers_table(summaries: Summaries) -> pd.DataFrame:
    """Every study's published headline scores beside ours."""
    rows = []
    for study, summary in summaries.items():
        caveat = caveat_of(summary)
        rows += [{"Study": study, **claim, "Caveat": caveat} for claim in summary["papers"]]
    return pd.DataFrame(rows)


def add_overview(
    page: Page,
    summaries: Summaries,
    missing: list[str],
    optional: Summaries | None = None,
    papers: Sequence[Paper] = (),
) -> None:
    """The picture, and the two questions. `optional` studies answer only that of the papers."""
    add_glance(page, summaries)
    _add_reproductions(page, summaries | (optional or {}), papers)
    if missing:
        page.text(
            f"Missing from this report: {', '.join(missing)}. A study is missing if it was left "
            "out or one of its jobs failed. Each job's log is under logs/."
        )
    _add_best_methods(page, summaries)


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
    if best.empty:
        return
    shown = best_for_readers(best)
    page.heading("Which method is best?")
    page.answers(_answers(summaries, shown, partial(_winners, names=page.names)))
    caption = (
        "The two best methods of each study, at each lead. Compare within a study only: studies "
        f"differ in their storms and rows. {TIE_RULE} "
        "p is for the first against the next."
    )
    page.table("best", best, caption, folded=True, shown=shown)


def _add_reproductions(page: Page, summaries: Summaries, papers: Sequence[Paper]) -> None:
    """A card for each paper of the config, and a line for any other study with published scores."""
    claims = papers_table(summaries)
    if claims.empty and not papers:
        return
    page.heading("Did the papers reproduce?")
    if papers:
        add_papers(page, [compare(paper, summaries, page.simulated) for paper in papers])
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
    """For each study in the table, a link to its page, and its rows and caveat in a few words."""
    answers = {}
    for study, rows in table.groupby("Study", sort=False):
        summary = summaries[str(study)]
        sentences = filter(None, [answer(rows), caveat_of(summary)])
        answers[f"{study}/index.html"] = (summary["title"], ". ".join(sentences))
    return answers


def _winners(rows: pd.DataFrame, names: Names) -> str:
    phrases = []
    for leaders, won in rows.groupby("Best", sort=False):
        won_all_of_several = len(won) == len(rows) and len(rows) > 1
        leads = "every lead" if won_all_of_several else ", ".join(won["Lead"])
        phrases.append(f"{names.in_label(str(leaders))} at {leads}")
    remark = "" if any(rows["p"]) else " (not tested for ties)"
    return "; ".join(phrases) + remark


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
        links[f"{name}/index.html"] = (f"{summary['title']} ({name}){remark}", caveat_of(summary))
    page.heading("Studies")
    page.answers(links)
    explorer = "Storm explorer: any storm, lead and model, with the wind that drove it"
    page.links({"explorer.html": explorer})
    models = [model for each in summaries.values() for model in _models_of(each)]
    page.glossary(dict.fromkeys(models), folded=True)


def _models_of(summary: dict[str, Any]) -> list[str]:
    return [model["name"] for model in summary["explorer"]["models"]]
