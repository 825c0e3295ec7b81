"""The shared style of all figures, and labels with units."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from ringcast.quantities import QUANTITIES
from ringcast.targets import KNOWN

FONT_SIZE = 9
GUIDE_LINE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.8}

# Sizes in inches.
BASE_WIDTH = 4
WIDTH_PER_COLUMN = 2.6
PAGE_WIDTH = 10
LEGEND_HEIGHT = 0.4
LETTER_WIDTH = 0.0078  # of an average letter, for each point of its size
LETTERS_IN_A_LEGENDS_KEY = 8

DATES_PER_INCH = 1.3
DATES_THAT_ALWAYS_FIT = 5
UNLABELLED = re.compile(r"_child\d+|_nolegend_|$")

# For matplotlib's rc_context, which leaves a user's own figures as they are.
STYLE: dict[Any, Any] = {
    "font.size": FONT_SIZE,
    "axes.titlesize": FONT_SIZE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "text.parse_math": False,  # users' names stay text
    "text.usetex": False,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "timezone": "UTC",
}


def name_of(column: str) -> str:
    """Return a column's display name, such as "SYM-H"."""
    described = KNOWN.get(column) or QUANTITIES.get(column)
    return described.name if described else column.replace("_", " ").capitalize()


def with_unit(column: str) -> str:
    """Return a column's display name with its unit if that is known, such as "SYM-H (nT)"."""
    described = KNOWN.get(column) or QUANTITIES.get(column)
    unit = described.unit if described else ""
    return f"{name_of(column)} ({unit})" if unit else name_of(column)


def with_minus(text: str) -> str:
    """Set the signs of negative numbers as minus signs."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


def hours(minutes: float) -> str:
    """Format a lead time, such as "1.5 h"."""
    return f"{minutes / 60:g} h"


def in_words(items: Sequence[object]) -> str:
    """Join items as "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.0, **shared: Any
) -> tuple[Figure, np.ndarray]:
    """Create a figure and a 2D array of axes. `height` is that of one row, in inches."""
    width = min(BASE_WIDTH + WIDTH_PER_COLUMN * columns, PAGE_WIDTH)
    figure = Figure((width, rows * height + LEGEND_HEIGHT), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def one_panel(height: float = 3.0) -> tuple[Figure, Axes]:
    figure, axes = panels(height=height)
    return figure, axes[0, 0]


def panel_each(
    count: int, across: int = 3, height: float = 2.8, **shared: bool | str
) -> tuple[Figure, list[Axes]]:
    """Create a figure with `count` axes in rows of `across`."""
    rows = math.ceil(count / across)
    figure, axes = panels(rows, min(count, across), height, **shared)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def label_panels(figure: Figure, xlabel: str, ylabel: str | None = None) -> None:
    """Label the axes once for all panels."""
    figure.supxlabel(xlabel, fontsize=FONT_SIZE)
    if ylabel:
        figure.supylabel(ylabel, fontsize=FONT_SIZE)


def legend_above(figure: Figure, size: float = FONT_SIZE) -> None:
    """Draw one legend for all panels, with each label once, in place of any earlier legend."""
    drawn = [each for axis in figure.axes for each in [*axis.lines, *axis.collections]]
    by_label = {str(each.get_label()): each for each in drawn}
    labels = [label for label in by_label if not UNLABELLED.match(label)]
    entry_inches = (max(map(len, labels)) + LETTERS_IN_A_LEGENDS_KEY) * LETTER_WIDTH * size
    columns = max(int(figure.get_figwidth() / entry_inches), 1)
    figure.legends.clear()
    handles = [by_label[label] for label in labels]
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, fontsize=size)


def thin_dates(figure: Figure) -> None:
    """Limit the date labels to as many as each axis has room for."""
    for axis in figure.axes:
        if isinstance(axis.xaxis.get_major_locator(), AutoDateLocator):
            inches = axis.get_position().width * figure.get_figwidth()
            most = max(round(inches * DATES_PER_INCH), DATES_THAT_ALWAYS_FIT)
            locator = AutoDateLocator(minticks=2, maxticks=most)
            axis.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
