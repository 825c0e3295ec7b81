"""Copy the report's tables and one figure into the manual."""

import shutil
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.report.costs import cost_table
from ringcast.report.markdown import fill_tables

FIGURE = "symh/strongest.png"


def run(project: str, results: Path) -> None:
    root, report = Path(project), results / "report"

    def table_named(name: str) -> pd.DataFrame | None:
        """`costs`, `headline`, or a CSV of the report such as `symh/coupling`."""
        if name == "costs":
            return cost_table(results.parent / "logs")
        if name == "headline":  # each study's shortest and longest lead
            return pd.read_csv(report / "best.csv").groupby("Study").nth([0, -1])
        path = report / f"{name}.csv"
        return pd.read_csv(path, dtype={"p": str}) if path.exists() else None

    best = table_named("best")
    if best is None or "data" in best:
        raise RingcastError("The manual takes measured results only, and results/ has none.")
    for path in (root / "README.md", *root.glob("docs/*.md")):
        fill_tables(path, table_named)
    if (report / FIGURE).exists():
        shutil.copyfile(report / FIGURE, root / "docs/storms.png")
