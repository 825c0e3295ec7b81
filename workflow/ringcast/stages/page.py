"""Write one study's page."""

import importlib
from pathlib import Path
from typing import Any

from ringcast.files import atomic, write_json
from ringcast.formats.published import read_published
from ringcast.report.explorer import write_storms
from ringcast.report.overview import summarise
from ringcast.report.page import Page
from ringcast.report.published import add_published
from ringcast.report.results import Results
from ringcast.report.score_tables import add_scores
from ringcast.report.storm_pages import add_coverage, add_storms
from ringcast.report.style import name_of
from ringcast.tables import read_table

GAP_FILLING = {
    "linear": "by linear interpolation, as in the papers, which looks ahead",
    "hold": "by holding the last value, which is causal",
}


def run(
    name: str,
    about: dict[str, Any],
    task: dict[str, Any],
    simulated: bool,
    results: Path,
    series: Path,
    published: list[Path],
    output: Path,
) -> None:
    title = about.pop("title") or name
    sections = about.pop("sections")
    scores = read_published(published[0] if published and not simulated else None)
    study = Results(results / name, task=task, series=read_table(series), published=scores, **about)
    with atomic(output) as folder:
        folder.mkdir()
        page = Page(folder, title, simulated)
        page.text(_introduction(name, study, task))
        add_scores(page, study)
        if len(scores):
            add_published(page, study)
        for section in sections:
            module = importlib.import_module(f"ringcast.report.sections.{section['name']}")
            module.add(page, study, section)
        add_storms(page, study)
        add_coverage(page, study)
        page.write(home="../")
        summary = {"title": title, "simulated": simulated, "explorer": write_storms(folder, study)}
        write_json(folder / "summary.json", summary | summarise(study))


def _introduction(name: str, study: Results, task: dict[str, Any]) -> str:
    if "issued" in study.forecasts(study.models[0]):
        return (
            f"Study {name}. {name_of(study.target)} is forecast every quarter of an hour, on "
            "storms that the models were not trained on. Each forecast sees the wind that had "
            "passed L1, the Dst whose hour had ended 30 minutes before, and no SYM-H. The "
            "measurements are the archive's, which are cleaner than a live feed's."
        )
    limit_hours = task["gap_limit_minutes"] / 60
    text = (
        f"Study {name}. Every score is for {name_of(study.target)} on rows that the model "
        "was not trained on. "
        f"Gaps in the wind were filled {GAP_FILLING[task['gap_filling']]}, up to {limit_hours:g} h."
    )
    if "ringcast" in study.models and task["gap_filling"] != "hold":
        text += " The model ringcast always holds the last value instead."
    return text
