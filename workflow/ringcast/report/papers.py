"""One score of each paper: as published, by our reimplementation, and by ringcast's own model."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.formats.published import read_published
from ringcast.report.cells import cell_text
from ringcast.report.names import Names
from ringcast.report.page import Page
from ringcast.report.published import TOLERANCE
from ringcast.report.style import hours, in_words

Paper = dict[str, Any]  # an entry of the config's `papers`, with the path of its `published` scores
UNITS = {"rmse": "RMSE in nT, lower is better", "tss": "TSS, higher is better"}
NOT_RUN = "Not run"


@dataclass
class Comparison:
    """A paper's scores, NaN where missing. `study` is empty if none of its studies has a page."""

    paper: Paper
    study: str
    tested_on: str
    metric: str
    published: float
    scores: dict[str, float]  # by model
    verdicts: list[str]  # one for each published score that the study is compared with
    in_view: str  # a note, if the test data were in view while our model was designed

    def score_of(self, role: str) -> float:
        """Look up the score of the paper's `model`, `baseline` or `ours`."""
        return self.scores.get(self.paper[role], math.nan)

    @property
    def reached(self) -> int:
        return sum(verdict != "not reached" for verdict in self.verdicts)

    @property
    def verdict(self) -> str:
        if math.isnan(self.score_of("model")):
            return NOT_RUN
        if not self.verdicts:
            return "No verdict"
        if self.reached == len(self.verdicts):
            return "Reproduced"
        return "Partly reproduced" if self.reached else "Not reached"


def compare(paper: Paper, summaries: dict[str, dict[str, Any]], simulated: bool) -> Comparison:
    """Take the scores from the paper's first study with a page, and none published if simulated."""
    study = next((name for name in paper["studies"] if name in summaries), "")
    summary = summaries.get(study, {})
    lead = hours(paper["lead_minutes"])
    claims = summary.get("papers", [])
    metric, published = (summary.get("metric", ""), math.nan) if simulated else _as_printed(paper)
    for claim in claims:
        if (claim["Our model"], claim["Lead"]) == (paper["model"], lead):
            published = claim["Published"]  # over the same storms as the reimplementation
    scores = pd.Series(summary.get("scores", {}).get(lead, {}), dtype=float).to_dict()
    verdicts = [claim["Verdict"] for claim in claims]
    tested_on = summary.get("tested_on", "")
    return Comparison(
        paper, study, tested_on, metric, published, scores, verdicts, summary.get("in_view", "")
    )


def _as_printed(paper: Paper) -> tuple[str, float]:
    """Read the published metric and score, as a mean if the paper has one for each storm."""
    table = read_published(Path(paper["published"]) if paper["published"] else None)
    is_its_model = table["counterpart"] == paper["model"]
    rows = table[is_its_model & (table["lead_minutes"] == paper["lead_minutes"])]
    for metric in UNITS:
        if (values := rows.loc[rows["metric"] == metric, "value"]).size:
            return metric, values.mean()
    return "", math.nan


def add_papers(page: Page, comparisons: list[Comparison]) -> None:
    """Add a card for each paper whose study was run, and a folded table of all for the README."""
    page.cards([_card(each, page.names, page.simulated) for each in comparisons if each.study])
    if others := [each.paper["name"] for each in comparisons if not each.study]:
        page.text(f"The studies of {in_words(others)} are not in this report.")
    rows = [_row(comparison, page.names) for comparison in comparisons]
    table = pd.DataFrame(rows).drop(columns=["Published"] if page.simulated else [])
    caption = "Each paper's score as published, by our reimplementation, and by our own model."
    notes = dict.fromkeys(filter(None, (each.in_view for each in comparisons)))
    about = table["Task"] + (", on " + table["Tested on"].astype("string")).fillna("")
    shown = table.drop(columns=["Task", "Tested on"]).assign(**{"Paper note": about})  # narrower
    page.table(
        "five_papers",
        table,
        caption,
        shown=shown,
        folded=True,
        has_keys=False,
        note=" ".join(notes),
    )


def _card(comparison: Comparison, names: Names, simulated: bool) -> dict[str, Any]:
    paper = comparison.paper
    model = paper["model"]
    own_model = f"{names.of(paper['ours'])}{' (hindcast)' if paper['hindcast'] else ''}"
    lines = [
        (names.of(paper["baseline"]), comparison.score_of("baseline"), paper["baseline"]),
        *([] if simulated else [("Published", comparison.published, "")]),
        ("Our reimplementation", comparison.score_of("model"), model),
        (own_model, comparison.score_of("ours"), paper["ours"]),
    ]
    measure = [UNITS.get(comparison.metric), comparison.tested_on and f"on {comparison.tested_on}"]
    return {
        "title": paper["name"],
        "address": f"{comparison.study}/index.html" if comparison.study else "",
        "verdict": comparison.verdict,
        "reason": _reason(comparison, simulated),
        "task": paper["task"],
        "note": "" if simulated else paper.get("other_split", ""),
        "in_view": comparison.in_view,
        "lines": [(text, cell_text(score), names.description(key)) for text, score, key in lines],
        "measure": ", ".join(filter(None, measure)),
        "method": f"Reimplemented as “{names.of(model)}”. {names.description(model)}",
    }


def _reason(comparison: Comparison, simulated: bool) -> str:
    if comparison.verdict == NOT_RUN:
        return f"The study {comparison.paper['studies'][0]} was skipped or has not finished."
    if simulated:
        return "Simulated data cannot test a paper."
    if not comparison.verdicts:
        return ""
    count = f"{comparison.reached} of {len(comparison.verdicts)}"
    return f"{count} {comparison.metric.upper()} scores are within {TOLERANCE:.0%}, or better."


def _row(comparison: Comparison, names: Names) -> dict[str, Any]:
    paper = comparison.paper
    baseline = paper["baseline"]
    unit = {"rmse": " (RMSE, nT)", "tss": " (TSS)"}.get(comparison.metric, "")
    return {
        "Task": paper["task"] + unit,
        "Paper": paper["name"],
        "Tested on": comparison.tested_on or None,
        "Persistence": comparison.score_of("baseline"),
        "Persistence note": "" if baseline == "persistence" else names.of(baseline),
        "Published": comparison.published,
        "Our reimplementation": comparison.score_of("model"),
        "Our model": comparison.score_of("ours"),
        "Our model note": names.of(paper["ours"]) + (", hindcast" if paper["hindcast"] else ""),
        "Verdict": comparison.verdict,
    }
