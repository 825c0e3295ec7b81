"""A figure's files: a PNG for the page, a PDF for a journal, and a narrow picture for phones."""

import math
import re
import textwrap
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ringcast.report.style import FONT_SIZE, LETTER_WIDTH, legend_above, thin_dates

PAGE_DPI = 150
PRINT_DPI = 300  # of what a PDF holds as pixels, such as a cloud of points
PHONE_DPI = 210
PRINT_FONT_SIZE = 7
# Sizes in inches.
ONE_COLUMN = 3.4
TWO_COLUMNS = 7.0
TALLEST = 8.5
AXIS_LABELS = 0.5  # beside a panel
MOST_PANELS_STACKED = 3
BEFORE_HOURS = re.compile(r"(?<=\d) (?=h\b)")


def save_figure(figure: Figure, folder: Path, name: str, wide: bool) -> None:
    """Save all formats, which alters the figure. A `wide` one keeps its grid, over two columns."""
    thin_dates(figure)
    figure.savefig(folder / f"{name}.png", dpi=PAGE_DPI)
    width, height = figure.get_size_inches()
    if wide:
        figure.set_size_inches(TWO_COLUMNS, min(height * TWO_COLUMNS / width + 0.3, TALLEST))
    else:
        _into_one_column(figure)
    _set_in_small_type(figure)
    thin_dates(figure)
    figure.savefig(folder / f"{name}.pdf", dpi=PRINT_DPI, metadata={"CreationDate": None})
    if not wide:
        figure.set_layout_engine("none")  # it has just been laid out
        figure.savefig(folder / f"{name}.phone.webp", dpi=PHONE_DPI, pil_kwargs={"quality": 85})


def _into_one_column(figure: Figure) -> None:
    """Stack the panels in one journal column, in pairs if there are many."""
    places = {axis: spec for axis in figure.axes if (spec := axis.get_subplotspec())}
    count = max(spec.num1 for spec in places.values()) + 1
    across = 1 if count <= MOST_PANELS_STACKED else 2
    down = math.ceil(count / across)
    first = next(iter(places))
    row_height = figure.get_figheight() / places[first].get_gridspec().nrows
    height = down * row_height * (0.7 if across == 1 else 0.6) + 0.4
    figure.set_size_inches(ONE_COLUMN, min(height, TALLEST))
    grid = figure.add_gridspec(down, across)
    for axis, spec in places.items():
        axis.set_subplotspec(grid[spec.num1])
        if axis.xaxis.get_visible():  # that of a twin axis is hidden
            is_leftmost = spec.num1 % across == 0
            axis.tick_params(labelbottom=True, labelleft=is_leftmost or not _shares_y(axis, first))


def _shares_y(axis: Axes, other: Axes) -> bool:
    return axis.get_shared_y_axes().joined(axis, other)


def _set_in_small_type(figure: Figure) -> None:
    for text in figure.findobj(Text):
        size = float(text.get_fontsize()) * PRINT_FONT_SIZE / FONT_SIZE
        text.set_fontsize(min(size, PRINT_FONT_SIZE))
    for axis in figure.axes:
        axis.tick_params(labelsize=PRINT_FONT_SIZE)
        if spec := axis.get_subplotspec():
            grid = spec.get_gridspec()
            room = figure.get_figwidth() / grid.ncols - AXIS_LABELS
            _wrap(axis.title, room)
            _wrap(axis.xaxis.label, room)
            _wrap(axis.yaxis.label, figure.get_figheight() / grid.nrows - AXIS_LABELS)
    if figure.legends:
        legend_above(figure, PRINT_FONT_SIZE)


def _wrap(text: Text, inches: float) -> None:
    letters = max(int(inches / (LETTER_WIDTH * PRINT_FONT_SIZE)), 12)
    with_units_tied = BEFORE_HOURS.sub("\N{NO-BREAK SPACE}", text.get_text())
    lines = [textwrap.fill(line, letters) for line in with_units_tied.splitlines()]
    text.set_text("\n".join(lines))
