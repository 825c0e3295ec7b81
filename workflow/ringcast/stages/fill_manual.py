"""Copy the report's tables and some figures into the manual."""

import shutil
from functools import partial
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.report.costs import cost_table
from ringcast.report.markdown import fill_tables
from ringcast.report.overview import best_for_readers, without_empty_caveats
from ringcast.tables import QUOTE_BEFORE_FORMULA

FIGURES = {
    "storms.png": "symh/strongest.png",
    "reliability.png": "dst_realtime/reliability.png",
    "outlook.png": "dst_outlook/outlook_reliability.png",
}


def run(project: str, results: Path) -> None:
    root = Path(project)
    best = _table_named(results, "best")
    if best is None or "data" in best:  # only simulated tables have that column
        raise RingcastError("The manual takes measured results only, and results/ has none.")
    for path in (root / "README.md", *root.glob("docs/*.md")):
        fill_tables(path, partial(_table_named, results))
    for name, in_report in FIGURES.items():
        figure = results / "report" / in_report
        if figure.exists():
            shutil.copyfile(figure, root / "docs" / name)


def _table_named(results: Path, name: str) -> pd.DataFrame | None:
    """`costs`, `headline`, or a CSV of the report such as `symh/coupling`."""
    if name == "costs":
        return cost_table(results.parent / "logs")
    if name == "headline":  # each study's shortest and longest lead
        return best_for_readers(_read(results / "report/best.csv").groupby("Study").nth([0, -1]))
    path = results / "report" / f"{name}.csv"
    if not path.exists():
        return None
    table = _read(path)
    return best_for_readers(table) if name == "best" else without_empty_caveats(table)


def _read(path: Path) -> pd.DataFrame:
    """p stays as it was written, and so do names of models that are only digits."""
    as_text = ["p", "Best", "Tied with"]
    table = pd.read_csv(path, dtype=dict.fromkeys(as_text, str))
    return table.replace(QUOTE_BEFORE_FORMULA, "", regex=True)  # it is there for spreadsheets
