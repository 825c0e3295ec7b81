"""A page under construction: headings, text, tables and figures, each with its CSV."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ringcast.files import write_text
from ringcast.report.style import thin_dates
from ringcast.tables import write_csv

TEMPLATES = Environment(
    loader=PackageLoader("ringcast.report"), autoescape=True, undefined=StrictUndefined
)
WORD = re.compile(r"[^\W\d]")  # columns of words align left, and columns of numbers right
PIXELS_PER_INCH = 105  # on the page, so that type is the same size in every figure


class Page:
    def __init__(self, folder: Path, title: str, simulated: bool):
        self.folder, self.title, self.simulated = folder, title, simulated
        self.blocks: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self.blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self.blocks.append({"kind": "text", "text": text})

    def links(self, links: dict[str, str]) -> None:
        self.answers({address: (text, "") for address, text in links.items()})

    def answers(self, links: dict[str, tuple[str, str]]) -> None:
        """By address, a link's text and the words that follow it."""
        self.blocks.append({"kind": "links", "links": links})

    def table(
        self, name: str, table: pd.DataFrame, caption: str, folded: bool = False, digits: int = 2
    ) -> None:
        self._write_csv(name, table)
        rows = [[cell_text(cell, digits) for cell in row] for row in table.itertuples(index=False)]
        words = [any(WORD.match(row[n]) for row in rows) for n in range(table.shape[1])]
        about = {"name": name, "caption": caption, "folded": folded, "words": words}
        self.blocks.append({"kind": "table", "columns": list(table), "rows": rows, **about})

    def figure(
        self, name: str, figure: Figure, caption: str, data: pd.DataFrame, folded: bool = False
    ) -> None:
        self._write_csv(name, data)
        thin_dates(figure)
        if self.simulated:
            figure.text(0.003, 0.003, "Simulated data", color="#D55E00", weight="bold", va="bottom")
        figure.savefig(self.folder / f"{name}.png", dpi=100 if folded else 170)
        about = {"name": name, "caption": caption, "folded": folded}
        width = round(figure.get_figwidth() * PIXELS_PER_INCH)
        self.blocks.append({"kind": "figure", "width": width, **about})

    def write(self, name: str = "index.html", home: str | None = None) -> None:
        write_text(
            self.folder / name, TEMPLATES.get_template("page.html").render(page=self, home=home)
        )

    def _write_csv(self, name: str, table: pd.DataFrame) -> None:
        write_csv(
            self.folder / f"{name}.csv", table.assign(data="simulated") if self.simulated else table
        )


def cell_text(cell: Any, digits: int = 2) -> str:
    if pd.isna(cell):
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.{digits}f}"
    return f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, pd.Timestamp) else str(cell)


def p_text(p: float) -> str:
    return "–" if pd.isna(p) else "< 0.001" if p < 0.001 else f"{p:.3f}"
