"""A page under construction: headings, text, tables and figures, each with its files."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ringcast.report.cells import DEFAULT_DIGITS, Best, Digits, format_columns, label_count
from ringcast.report.colours import RED
from ringcast.report.figure_files import save_figure
from ringcast.report.latex import as_latex
from ringcast.report.names import Names
from ringcast.report.terms import terms_in
from ringcast.storage.files import write_text
from ringcast.storage.tables import write_csv

TEMPLATES = Environment(
    loader=PackageLoader("ringcast.report"), autoescape=True, undefined=StrictUndefined
)
PIXELS_PER_INCH = 105  # on the page, so that type is the same size in every figure
SIMULATED = "Simulated data"
LOOKS_AHEAD = "Unfit to measure skill"


class Page:
    """An HTML page, whose blocks come in the order of the calls. `folded` ones open on a click."""

    def __init__(
        self,
        folder: Path,
        title: str,
        simulated: bool,
        caveat: str = "",
        names: Names | None = None,
        looks_ahead: bool = False,
    ):
        self.folder = folder
        self.title = title
        self.simulated = simulated
        self.caveat = caveat
        self.looks_ahead = looks_ahead
        self.names = names or Names()
        self.blocks: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self._add("heading", text=text)

    def text(self, text: str) -> None:
        self._add("text", text=text)

    def warning(self, text: str) -> None:
        self._add("warning", text=text)

    def links(self, links: dict[str, str], in_columns: bool = False) -> None:
        """Add a list of links, given as {address: text}."""
        with_no_words = {address: (text, "") for address, text in links.items()}
        self._add("links", links=with_no_words, in_columns=in_columns)

    def answers(self, links: dict[str, tuple[str, str]]) -> None:
        """Add a list of links, given as {address: (text, the words after the link)}."""
        self._add("links", links=links, in_columns=False)

    def cards(self, cards: list[dict[str, Any]]) -> None:
        """Add small boxes side by side, with the fields that templates/card.html shows."""
        self._add("cards", cards=cards)

    def best_methods(self, groups: list[dict[str, Any]], notes: list[str], caption: str) -> None:
        """Add the table of templates/best_methods.html, with its numbered notes."""
        self._add("best_methods", groups=groups, notes=notes, caption=caption)

    def facts(
        self, facts: dict[str, str], record: str, title: str = "", is_open: bool = True
    ) -> None:
        """Add short labelled lines, and a link to their provenance record. A title folds them."""
        self._add("facts", facts=facts, record=record, title=title, is_open=is_open)

    def glossary(self, models: Iterable[str], folded: bool = False) -> None:
        """Add a table that describes these models, if any has a display name."""
        table = self.names.glossary(models)
        if len(table):
            caption = "The models. The config and the CSV files use their keys."
            self.table("models", table, caption, folded=folded, has_keys=False)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        folded: bool = False,
        digits: Digits = DEFAULT_DIGITS,
        shown: pd.DataFrame | None = None,
        has_keys: bool = True,
        best: Best | None = None,
        note: str = "",
    ) -> None:
        """Write the table to `name`.csv. Show it, or else `shown`, and write that to `name`.tex.

        With `has_keys`, models' keys are shown as their display names. A `note` is printed with
        the table, in LaTeX too.
        """
        self._write_csv(name, table.assign(caveat=self.caveat) if self.caveat else table)
        names = self.names if has_keys else Names()
        columns = format_columns(table if shown is None else shown, digits, names, best)
        if any(cell.is_best for column in columns for cell in column.cells):
            caption += f" The {best} is in bold, whether or not its margin is significant."
        warnings = [SIMULATED if self.simulated else "", self.caveat, note]
        latex = as_latex(columns, caption, list(filter(None, warnings)))
        write_text(self.folder / f"{name}.tex", latex)
        self._add(
            "table",
            name=name,
            caption=caption,
            folded=folded,
            columns=columns,
            labels=label_count(columns),
            note=note,
        )

    def figure(
        self,
        name: str,
        figure: Figure,
        caption: str,
        data: pd.DataFrame,
        folded: bool = False,
        wide: bool = False,
        holds: str = "",
    ) -> None:
        """Show the figure, and write its data to `name`.csv.

        `holds` says what the data are, if not what is drawn. A `wide` figure is a grid whose rows
        or columns mean something, so that its panels cannot be stacked.
        """
        self._write_csv(name, data)
        self.names.in_figure(figure)
        labels = [SIMULATED if self.simulated else "", LOOKS_AHEAD if self.looks_ahead else ""]
        if any(labels):
            corner = (0.003, 0.003)
            label = ". ".join(filter(None, labels))
            figure.text(*corner, label, color=RED, weight="bold", va="bottom")
        width = round(figure.get_figwidth() * PIXELS_PER_INCH)
        save_figure(figure, self.folder, name, wide)
        about = {"width": width, "wide": wide, "holds": holds}
        self._add("figure", name=name, caption=caption, folded=folded, **about)

    def write(self, name: str = "index.html", study: str = "") -> None:
        """Write the HTML. A study's page lies in a folder below the first page."""
        home = "../" if study else None
        render = partial(
            TEMPLATES.get_template("page.html").render, page=self, home=home, study=study
        )
        write_text(self.folder / name, render(terms=terms_in(render(terms=""))))

    def _add(self, kind: str, **content: Any) -> None:
        self.blocks.append({"kind": kind, **content})

    def _write_csv(self, name: str, table: pd.DataFrame) -> None:
        if self.simulated:
            table = table.assign(data="simulated")
        write_csv(self.folder / f"{name}.csv", table)


def with_row_labels(table: pd.DataFrame, title: str) -> pd.DataFrame:
    """Move the row labels into a first column with this title."""
    return table.rename_axis(title).reset_index()
