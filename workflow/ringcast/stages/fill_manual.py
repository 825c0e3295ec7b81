"""Copy the report's tables and some figures into the manual, and the jobs' times into config/."""

import shutil
from functools import partial
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.planning.expected_cost import JOB_TIMES
from ringcast.report.manual import cost_table, fill_tables, job_times
from ringcast.report.names import Names
from ringcast.report.overview import without_empty_caveats
from ringcast.storage.files import atomic, write_text
from ringcast.storage.tables import QUOTE_BEFORE_FORMULA

FIGURES = {
    "at-a-glance.png": "at_a_glance.png",
    "reliability.png": "dst_realtime/reliability.png",
    "outlook.png": "dst_three_days/three_days_storms.png",
}


def run(project: str, results: Path, names: dict[str, list[str]] | None = None) -> None:
    root = Path(project)
    best = _table_named(results, "best")
    if best is None or "data" in best:  # only simulated tables have that column
        raise RingcastError("The manual takes measured results only, and results/ has none.")
    for path in (root / "README.md", *root.glob("docs/*.md")):
        fill_tables(path, partial(_table_named, results), Names(names))
    for name, in_report in FIGURES.items():
        figure = results / "report" / in_report
        if figure.exists():
            with atomic(root / "docs" / name) as copy:
                shutil.copyfile(figure, copy)
    if (root / JOB_TIMES).exists():
        _update_job_times(root / JOB_TIMES, results.parent / "logs")


def _update_job_times(path: Path, logs: Path) -> None:
    """Update the measured times, and keep those of jobs that have not run here."""
    earlier = pd.read_csv(path, sep="\t", index_col="jobs")["seconds"].to_dict()
    seconds = pd.Series(earlier | job_times(logs), name="seconds").sort_index().round(1)
    write_text(path, seconds.to_csv(sep="\t", index_label="jobs"))


def _table_named(results: Path, name: str) -> pd.DataFrame | None:
    """Load the table `costs`, or a CSV of the report such as `symh/coupling`."""
    if name == "costs":
        return cost_table(results.parent / "logs")
    path = results / "report" / f"{name}.csv"
    if not path.exists():
        return None
    table = _read(path)
    if name == "five_papers":  # not every row has persistence, nor `ringcast`
        table.columns = table.columns.str.replace("Persistence", "Baseline")
    return without_empty_caveats(table)


def _read(path: Path) -> pd.DataFrame:
    """Read a CSV of the report. Names of models that are only digits stay text."""
    table = pd.read_csv(path, dtype={"Best": str, "Next": str, "Published": float})
    return table.replace(QUOTE_BEFORE_FORMULA, "", regex=True)  # it is there for spreadsheets
