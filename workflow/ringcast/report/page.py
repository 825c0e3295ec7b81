"""A page under construction: headings, text, tables and figures, each with its CSV."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ringcast.files import write_text
from ringcast.report.names import Names
from ringcast.report.style import RED, thin_dates
from ringcast.tables import write_csv

TEMPLATES = Environment(
    loader=PackageLoader("ringcast.report"), autoescape=True, undefined=StrictUndefined
)
LETTER = re.compile(r"[^\W\d]")
PIXELS_PER_INCH = 105  # on the page, so that type is the same size in every figure
DPI = 170
FOLDED_DPI = 100  # a page has many folded figures
MISSING = "–"
SMALLEST_P = 0.001


class Cell(NamedTuple):
    text: str
    description: str  # shown under the pointer


class Page:
    """Collects blocks in the order of the calls. A `folded` block opens on a click."""

    def __init__(
        self,
        folder: Path,
        title: str,
        simulated: bool,
        caveat: str = "",
        names: Names | None = None,
    ):
        self.folder = folder
        self.title = title
        self.simulated = simulated
        self.caveat = caveat
        self.names = names or Names()
        self.blocks: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self._add("heading", text=text)

    def text(self, text: str) -> None:
        self._add("text", text=text)

    def warning(self, text: str) -> None:
        self._add("warning", text=text)

    def links(self, links: dict[str, str]) -> None:
        """A list of links: by address, each one's text."""
        self.answers({address: (text, "") for address, text in links.items()})

    def answers(self, links: dict[str, tuple[str, str]]) -> None:
        """By address, a link's text and the words that follow it."""
        self._add("links", links=links)

    def cards(self, cards: list[dict[str, Any]]) -> None:
        """Small boxes side by side, with the fields that templates/card.html shows."""
        self._add("cards", cards=cards)

    def glossary(self, models: Iterable[str], folded: bool = False) -> None:
        """What each of these models is, if any has a plain name."""
        table = self.names.glossary(models)
        if len(table):
            caption = "The models. The key is what the config and the CSV files call each."
            self.table("models", table, caption, folded=folded, has_keys=False)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        folded: bool = False,
        digits: int = 2,
        shown: pd.DataFrame | None = None,
        has_keys: bool = True,
    ) -> None:
        """Write the table to `name`.csv, and show it, or else `shown`, its form for readers.

        If it `has_keys` of models, they are shown by their plain names.
        """
        self._write_csv(name, table.assign(caveat=self.caveat) if self.caveat else table)
        if shown is not None:
            table = shown
        names = self.names if has_keys else Names()
        columns = [_cell(column, digits, names) for column in map(str, table)]
        rows = [[_cell(each, digits, names) for each in row] for row in table.itertuples(False)]
        # Columns of words align left, and columns of numbers right.
        words = [_holds_words(rows, column) for column in range(len(columns))]
        content = {"columns": columns, "rows": rows, "words": words}
        self._add("table", name=name, caption=caption, folded=folded, **content)

    def figure(
        self, name: str, figure: Figure, caption: str, data: pd.DataFrame, folded: bool = False
    ) -> None:
        """Show the figure as `name`.png, and write the data behind it to `name`.csv."""
        self._write_csv(name, data)
        thin_dates(figure)
        self.names.in_figure(figure)
        if self.simulated:
            corner = (0.003, 0.003)
            figure.text(*corner, "Simulated data", color=RED, weight="bold", va="bottom")
        figure.savefig(self.folder / f"{name}.png", dpi=FOLDED_DPI if folded else DPI)
        width = round(figure.get_figwidth() * PIXELS_PER_INCH)
        self._add("figure", name=name, caption=caption, folded=folded, width=width)

    def write(self, name: str = "index.html", home: str | None = None) -> None:
        """Write the HTML. `home` is the way to the first page's folder, if this is another."""
        html = TEMPLATES.get_template("page.html").render(page=self, home=home)
        write_text(self.folder / name, html)

    def _add(self, kind: str, **content: Any) -> None:
        self.blocks.append({"kind": kind, **content})

    def _write_csv(self, name: str, table: pd.DataFrame) -> None:
        if self.simulated:
            table = table.assign(data="simulated")
        write_csv(self.folder / f"{name}.csv", table)


def _cell(value: Any, digits: int, names: Names) -> Cell:
    if isinstance(value, str):
        return Cell(names.in_label(value), names.description(value))
    return Cell(cell_text(value, digits), "")


def _holds_words(rows: list[list[Cell]], column: int) -> bool:
    return any(LETTER.match(row[column].text) for row in rows)


def cell_text(cell: Any, digits: int = 2) -> str:
    """A table's cell as a reader sees it."""
    if pd.isna(cell):
        return MISSING
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.{digits}f}"
    if isinstance(cell, pd.Timestamp):
        return f"{cell:%Y-%m-%d %H:%M}"
    return str(cell)


def p_value_text(p_value: float) -> str:
    if pd.isna(p_value):
        return MISSING
    if p_value < SMALLEST_P:
        return f"< {SMALLEST_P}"
    return f"{p_value:.3f}"


def with_row_labels(table: pd.DataFrame, title: str) -> pd.DataFrame:
    """The table with its row labels as a first column, under this title."""
    return table.rename_axis(title).reset_index()
