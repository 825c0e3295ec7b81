"""Write one study's page."""

import importlib
from pathlib import Path
from typing import Any

from ringcast.files import atomic, write_json
from ringcast.formats.published import read_published
from ringcast.report.explorer import write_storms
from ringcast.report.introduction import add_introduction
from ringcast.report.names import Names
from ringcast.report.overview import summarise
from ringcast.report.page import Page
from ringcast.report.published import add_published
from ringcast.report.results import Results
from ringcast.report.score_tables import add_scores
from ringcast.report.storm_pages import add_coverage, add_storms
from ringcast.tables import read_table


def run(
    name: str,
    about: dict[str, Any],
    task: dict[str, Any],
    simulated: bool,
    results: Path,
    series: Path,
    published: list[Path],
    output: Path,
    names: dict[str, list[str]] | None = None,
) -> None:
    title = about.pop("title") or name
    sections = about.pop("sections")
    scores = read_published(published[0] if published and not simulated else None)
    study = Results(results / name, task=task, series=read_table(series), published=scores, **about)
    with atomic(output) as folder:
        folder.mkdir()
        page = Page(folder, title, simulated, study.caveat, Names(names))
        add_introduction(page, study)
        page.glossary(dict.fromkeys([*study.models, *page.names.by_model]))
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
