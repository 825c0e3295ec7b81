"""Write one study's page."""

import importlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rc_context

from ringcast.formats.published import read_published
from ringcast.planning.as_planned import require_unchanged
from ringcast.report.explorer import write_storms
from ringcast.report.introduction import add_introduction, sources_text
from ringcast.report.method import add_method
from ringcast.report.names import Names
from ringcast.report.overview import summarise
from ringcast.report.page import Page
from ringcast.report.provenance import public_record
from ringcast.report.published import add_published
from ringcast.report.ranking import add_paired_tests, add_ranking
from ringcast.report.results import Results
from ringcast.report.score_tables import add_other_scores, add_scores
from ringcast.report.storm_pages import add_coverage, add_storms
from ringcast.report.style import STYLE
from ringcast.scores.stored import only_on_own_rows
from ringcast.series.as_known import split_analyses
from ringcast.storage.files import atomic, read_json, write_json
from ringcast.storage.tables import read_table


@rc_context(STYLE)
def run(
    name: str,
    about: dict[str, Any],
    task: dict[str, Any],
    simulated: bool,
    results: Path,
    series: Path,
    hourly: list[Path],
    published: list[Path],
    output: Path,
    names: dict[str, list[str]] | None = None,
    cite: Sequence[str] = (),
) -> None:
    title = about.pop("title") or name
    sections = about.pop("sections")
    scores = read_published(published[0] if published and not simulated else None)
    require_unchanged(published)
    study = Results(results / name, task=task, series=read_table(series), published=scores, **about)
    if hourly:
        study.hourly, _ = split_analyses(pd.concat(map(read_table, hourly)))
    study.models = [name for name in study.models if name not in only_on_own_rows(study.scores)]
    with atomic(output) as folder:
        folder.mkdir()
        record = _copy_provenance(study.folder / "provenance.json", folder)
        page = Page(folder, title, simulated, study.caveat, Names(names), not study.measures_skill)
        facts = add_introduction(page, study, record, list(cite))
        page.glossary(dict.fromkeys([*study.models, *page.names.by_model]))
        add_scores(page, study)
        add_ranking(page, study)
        add_other_scores(page, study)
        add_paired_tests(page, study)
        if len(scores):
            add_published(page, study)
        for section in sections:
            module = importlib.import_module(f"ringcast.report.sections.{section['name']}")
            module.add(page, study, section)
        add_method(page, study, record.get("config", {}).get("study", {}), sources_text(record))
        add_storms(page, study)
        add_coverage(page, study)
        page.write(study=name)
        summary = {"title": title, "simulated": simulated, "explorer": write_storms(folder, study)}
        summary |= {"facts": list(facts.items()), "has_record": bool(record)}
        write_json(folder / "summary.json", summary | summarise(study))


def _copy_provenance(path: Path, folder: Path) -> dict[str, Any]:
    """Copy the provenance record's public part, so that the report's folder can be published."""
    if not path.exists():
        return {}
    record = public_record(read_json(path))
    write_json(folder / path.name, record)
    return record
