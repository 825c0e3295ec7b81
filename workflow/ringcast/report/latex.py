"""A table as LaTeX that fits a page. It needs only the package booktabs."""

import math
import re
import textwrap
from typing import NamedTuple

from ringcast.report.cells import Cell, Column, label_count
from ringcast.report.latex_text import escaped, width_of

PAGE_POINTS = 450  # A4 with margins of 2.5 cm has 455
LINES_ON_A_PAGE = 44  # of the body, which leaves room for the head, the warnings and a caption
SPACING_POINTS = 4  # on each side of a column
WIDEST_TEXT = (330, 160, 110, 80)  # in points: columns of text wrap at the first of these that fits
LETTERS_IN_A_HEAD = 11
LETTERS_IN_A_WORD = 18  # a longer word may break
SIZES = {"": 1.0, r"\footnotesize": 0.86}  # each with its width, relative to 10 pt
SCRIPT_SIZE = 0.82
BOLD = 1.17


class Layout(NamedTuple):
    """The type size, and the width in points at which text wraps."""

    size: str
    widest: float

    def natural_width(self, column: Column) -> float:
        scale = SIZES[self.size]
        widths = [scale * width_of(line) for line in _head_lines(column)]
        for cell in column.cells:
            widths.append(scale * width_of(cell.text) * (BOLD if cell.is_best else 1))
            widths += [SCRIPT_SIZE * width_of(detail) for detail in cell.details]
        return max(widths, default=0)

    def wraps(self, column: Column) -> bool:
        return self.natural_width(column) > self.widest

    def lines(self, cell: Cell) -> int:
        """Estimate the lines that a cell takes. Wrapped lines are about three quarters full."""
        texts = [cell.text, *cell.details]
        shares = [SIZES[self.size] * width_of(text) / self.widest for text in texts]
        return sum(1 if share <= 1 else math.ceil(share / 0.75) for share in shares)

    def width(self, columns: list[Column]) -> float:
        widths = [min(self.natural_width(column), self.widest) for column in columns]
        return sum(widths) + 2 * SPACING_POINTS * len(columns)


def as_latex(columns: list[Column], caption: str, warnings: list[str]) -> str:
    """Write a bare tabular, for the user's own table environment. Warnings go in its last rows.

    A table that is too wide gets smaller type, and then wraps its text. If that is not enough,
    its columns are divided into parts, one above the other. So are the rows of a long table.
    """
    layouts = [Layout(size, widest) for widest in WIDEST_TEXT for size in SIZES]
    fitting = [layout for layout in layouts if layout.width(columns) <= PAGE_POINTS]
    layout = fitting[0] if fitting else Layout(r"\footnotesize", WIDEST_TEXT[-1])
    *first, last = [page for part in _parts(columns, layout) for page in _pages(part, layout)]
    tabulars = [*(_tabular(part, layout, []) for part in first), _tabular(last, layout, warnings)]
    body = tabulars[0]
    if first:  # in running text a page may break between them, and in a float they are one box
        boxes = "\\bigskip\n".join(rf"\hbox{{{tabular}}}" for tabular in tabulars)
        body = rf"\ifinner\leavevmode\vbox\else\par\fi{{{boxes}}}"
    comments = [f"% {line}" for line in textwrap.wrap(escaped(caption), 98)]
    settings = rf"{{\setlength{{\tabcolsep}}{{{SPACING_POINTS}pt}}{layout.size}%"
    return "\n".join([*comments, settings, body + "}%", ""])


def _parts(columns: list[Column], layout: Layout) -> list[list[Column]]:
    """Divide the columns into parts that each fit, and each begin with the rows' labels."""
    labels = columns[: label_count(columns)]
    parts = [list(labels)]
    for column in columns[len(labels) :]:
        if layout.width([*parts[-1], column]) > PAGE_POINTS:
            parts.append(list(labels))
        parts[-1].append(column)
    return parts


def _pages(columns: list[Column], layout: Layout) -> list[list[Column]]:
    """Divide the rows into parts that each fit the height of a page."""
    starts = [0]
    lines = 0
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        height = max(map(layout.lines, cells))
        if lines and lines + height > LINES_ON_A_PAGE:
            starts.append(row)
            lines = 0
        lines += height
    return [
        [column._replace(cells=column.cells[start:end]) for column in columns]
        for start, end in zip(starts, [*starts[1:], None], strict=True)
    ]


def _tabular(columns: list[Column], layout: Layout, warnings: list[str]) -> str:
    alignment = "".join("r" if column.kind == "number" else "l" for column in columns)
    widths = [layout.widest if layout.wraps(column) else None for column in columns]
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule"]
    lines += [_row(list(map(_head, columns, widths))), r"\midrule"]
    for cells in zip(*(column.cells for column in columns), strict=True):
        lines.append(_row(list(map(_cell, cells, widths, alignment))))
    lines.append(r"\bottomrule")
    room = max(layout.width(columns), PAGE_POINTS / 2) - 2 * SPACING_POINTS
    for warning in warnings:
        text = _set(warning, room, r"\footnotesize ")
        lines.append(_row([rf"\multicolumn{{{len(columns)}}}{{l}}{{{text}}}"]))
    return "\n".join([*lines, r"\end{tabular}"])


def _head_lines(column: Column) -> list[str]:
    return textwrap.wrap(column.head.text, LETTERS_IN_A_HEAD, break_long_words=False)


def _head(column: Column, width: float | None) -> str:
    """Format a column's heading, which may take several lines."""
    lines = _head_lines(column)
    if width or len(lines) < 2:
        return _set(column.head.text, width)
    side = "r" if column.kind == "number" else "l"
    return rf"\shortstack[{side}]{{" + r"\\".join(map(escaped, lines)) + "}"


def _cell(cell: Cell, width: float | None, side: str) -> str:
    """Format a score, with each line of its details below it in small type."""
    text = rf"\textbf{{{escaped(cell.text)}}}" if cell.is_best else _set(cell.text, width)
    if not cell.details:
        return text
    lines = [text, *(_set(detail, width, r"\scriptsize ") for detail in cell.details)]
    return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _set(text: str, width: float | None, size: str = "") -> str:
    """Escape the text, and wrap it if a width is given."""
    if not width:
        return f"{{{size}{escaped(text)}}}" if size else escaped(text)
    breakable = " ".join(
        r"\allowbreak{}".join(map(escaped, _pieces(word))) for word in text.split()
    )
    return rf"\parbox[t]{{{width:.0f}pt}}{{\raggedright{size or ' '}{breakable}\strut}}"


def _pieces(word: str) -> list[str]:
    """Divide a word where a line may break: after each underscore, and within a very long one."""
    return re.findall(rf"[^_]{{1,{LETTERS_IN_A_WORD}}}_?|_", word)


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
