"""The first page's table of the best method: a row for each study, a column for each lead time."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from ringcast.report.alarm_scores import DAY_MINUTES
from ringcast.report.names import Names
from ringcast.report.page import Page
from ringcast.report.ranking import TIE_RULE
from ringcast.report.results import Results
from ringcast.report.score_tables import DIGITS
from ringcast.report.style import in_words
from ringcast.scores.uncertainty import NOT_TESTABLE
from ringcast.targets import DAILY_PEAKS

Summaries = dict[str, dict[str, Any]]  # each study's summary.json, by its name
NO_MODEL = (None, None)  # the model and score of a place that no model took
COLUMNS = ["Study", "Lead", "Best", "Score", "Next", "Its score", "Measure", "p", "Tied with"]
OWN = "Your studies"
OTHER = "Other studies"  # whose summary, from an earlier release, names no question


def question_of(results: Results) -> str:
    """Name the question that a study answers. Studies with the same one are shown together."""
    index = results.index.base.name
    if results.index in DAILY_PEAKS.values():
        return "Will a storm come in the next three days? From what was known at the time"
    if max(results.leads) >= DAY_MINUTES:
        return "Will a storm come in the next days? In hindsight, from final data"
    if results.is_operational:
        return f"What will {index} be in the next hours? From what was known at the time"
    if results.leads == [0]:
        return f"What is {index} now? From final data"
    return f"What will {index} be in the next hours? From final data"


def best_table(summaries: Summaries) -> pd.DataFrame:
    """Tabulate each study's two best models at each lead time, and all that tie with the first."""
    rows = []
    for study, summary in summaries.items():
        if not summary.get("measures_skill", True):
            continue
        for lead in summary["scores"]:
            test = summary.get("tests", {}).get(lead, {})  # an earlier release's has none
            tested = (test.get("p_value"), " ".join(test.get("tied", [])))
            about = (
                summary.get("caveat", ""),
                test.get("testable", False),
                summary.get("in_view", ""),
            )
            rows.append(
                (study, lead, *_two_best(summary, lead), summary["measure"], *tested, *about)
            )
    table = pd.DataFrame(rows, columns=[*COLUMNS, "Caveat", "Testable", "In view"])
    return table.astype({"p": float})


def _two_best(summary: dict[str, Any], lead: str) -> tuple:
    """Return the best model, its score, the next model and its score."""
    known = pd.Series(summary["scores"][lead], dtype=float).dropna()
    known = known.drop(summary.get("unranked", []), errors="ignore")
    ranked = known.sort_values(ascending=summary["lower_is_better"], kind="stable")
    places = iter(ranked.items())
    return (*next(places, NO_MODEL), *next(places, NO_MODEL))


def add_best_methods(page: Page, summaries: Summaries, own: Collection[str]) -> None:
    """Add the table, grouped by question: the user's studies first, and then the clean test."""
    in_order = sorted(summaries, key=lambda study: _place(study, summaries[study], own))
    best = best_table({study: summaries[study] for study in in_order})
    if best.empty:
        return
    notes: list[str] = []
    groups: dict[str, list[dict[str, Any]]] = {}
    for study, rows in best.groupby("Study", sort=False):
        summary = summaries[str(study)]
        apart = page.names.in_label(summary.get("apart", ""))
        own_notes = list(filter(None, [summary.get("in_view"), summary.get("caveat"), apart]))
        notes += [note for note in own_notes if note not in notes]
        row = {
            "address": f"{study}/index.html",
            "title": summary["title"],
            "about": ", on ".join(filter(None, [summary["measure"], summary.get("tested_on")])),
            "is_clean": summary.get("is_clean_test", False),
            "notes": [notes.index(note) + 1 for note in own_notes],
            "cells": {
                each["Lead"]: _cell(each, summary, page.names) for _, each in rows.iterrows()
            },
        }
        groups.setdefault(OWN if study in own else summary.get("question", OTHER), []).append(row)

    page.heading("Which method is best?")
    for study in in_order:
        if summaries[study].get("is_clean_test") and study not in own:
            page.text(_clean_test(summaries[study], best[best["Study"] == study], page.names))
    caption = (
        "Each cell has the model with the best score, and its margin over the next. Its name is "
        "bold only if it beats every other model. Compare within a row only: studies differ in "
        f"their storms and rows. {TIE_RULE}"
    )
    by_question = [
        {"question": question, "leads": _leads(rows), "rows": rows}
        for question, rows in groups.items()
    ]
    page.best_methods(by_question, notes, caption)
    caption = (
        "The two best models of each study at each lead time. p is for the best against the next, "
        "and the last column names every model that ties with the best."
    )
    shown = _in_full(best, summaries)
    page.table("best", best, caption, folded=True, shown=shown, note=" ".join(notes))


def _place(study: str, summary: dict[str, Any], own: Collection[str]) -> tuple:
    """Sort by owner, and then from the shortest lead times to the longest."""
    is_days_ahead = summary.get("question", "").startswith("Will")
    is_later = not summary.get("is_clean_test")
    return (study not in own, is_later, is_days_ahead, summary.get("question", OTHER))


def _leads(rows: list[dict[str, Any]]) -> list[str]:
    leads = {lead for row in rows for lead in row["cells"]}
    return sorted(leads, key=lambda lead: float(lead.split()[0]))


def _cell(row: pd.Series, summary: dict[str, Any], names: Names) -> dict[str, Any]:
    if pd.isna(row["Next"]):
        only = "" if pd.isna(row["Best"]) else names.of(row["Best"])
        return {"model": only, "wins": False, "details": [], "description": ""}
    tied = list(map(names.of, row["Tied with"].split()))
    margin = _score(abs(row["Score"] - row["Its score"]), summary)
    if float(margin) == 0:
        margin = f"< {margin[:-1]}1"
    details = [f"by {margin} {summary.get('unit', '')}".strip()]
    if "tests" not in summary:  # it is from an earlier release
        details.append("not tested for ties")
    elif not row["Testable"]:
        details.append(NOT_TESTABLE)
    elif tied:
        details.append(f"ties with {len(tied)}")
    ties = f" It ties with {in_words(tied)}." if tied else ""
    return {
        "model": names.of(row["Best"]),
        "wins": row["Testable"] and not tied,
        "details": details,
        "description": f"The next is {names.of(row['Next'])}.{ties}",
    }


def _score(value: float, summary: dict[str, Any]) -> str:
    """Format a score or a margin, with as many decimals as its study's tables have."""
    digits = summary.get("digits", DIGITS.get(summary.get("metric", ""), 4))
    return "" if pd.isna(value) else f"{value:.{digits}f}"


def _in_full(best: pd.DataFrame, summaries: Summaries) -> pd.DataFrame:
    shown = best[COLUMNS].drop(columns="Measure")
    for column in ("Score", "Its score"):
        pairs = zip(best[column], best["Study"], strict=True)
        shown[column] = [_score(value, summaries[study]) for value, study in pairs]
    tied = best["Tied with"].str.replace(" ", ", ").replace("", "none")
    return shown.assign(**{"Tied with": tied.where(best["Testable"])})


def _clean_test(summary: dict[str, Any], rows: pd.DataFrame, names: Names) -> str:
    """Say how ringcast did in a clean test, from that study's own tests."""
    is_first = rows["Best"] == "ringcast"
    has_ties = rows["Tied with"] != ""
    is_tied = rows["Tied with"].str.split().map(lambda tied: "ringcast" in tied)
    counts = {
        "beats every other method": (is_first & ~has_ties & rows["Testable"]).sum(),
        "ties with another method": (is_first & has_ties | is_tied).sum(),
        "is beaten": (~is_first & ~is_tied & rows["Testable"]).sum(),
        f"is {NOT_TESTABLE}": (~rows["Testable"]).sum(),
    }
    of_all = f"of {len(rows)} lead times"
    outcomes = [f"{words} at {count} {of_all}" for words, count in counts.items() if count]
    return (
        f"The first test to look at is the clean one: “{summary['title']}”. On its "
        f"{summary['tested_on']}, our model {names.of('ringcast')} {in_words(outcomes)}. Where the "
        "test data were in view while a model was designed, a note says so."
    )
