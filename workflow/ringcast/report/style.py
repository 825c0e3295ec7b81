"""One look for all figures: a colour for each model, and labels with units."""

import math
import zlib
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from ringcast.quantities import QUANTITIES

# From the colour-blind-safe sets of Okabe and Ito, and of Tol. Models that share a page differ.
BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
PINK = "#CC79A7"
ORANGE = "#E69F00"
RED = "#D55E00"
GREY = "#888888"
INDIGO = "#332288"
OLIVE = "#999933"
WINE = "#882255"
TEAL = "#44AA99"
PALETTE = [BLUE, SKY, GREEN, PINK, ORANGE, RED, INDIGO, OLIVE, GREY]
MODELS_BY_COLOUR = {
    GREY: ["persistence", "climatology", "last_dst"],
    ORANGE: ["burton", "ak1", "dst_now"],
    BLUE: ["gbm_i1", "gbm", "gru_50", "ann", "cnn_ls", "archive_way"],
    SKY: ["gbm_i2", "gru_10", "gru", "svr", "cnn_single"],
    GREEN: ["gbm_i3", "lstm_40", "boosted", "lstm", "cnn_constant"],
    PINK: ["gbm_i4", "lstm_10", "bagging", "cnn_svr"],
    INDIGO: ["elman", "cme_catalogue", "boosted_full"],
    RED: ["ringcast", "ringcast_realtime", "ringcast_outlook"],
}
SPARE_COLOURS = [OLIVE, INDIGO, WINE, TEAL]  # for any other model
FONT_SIZE = 9
GUIDE_LINE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.8}

# Sizes in inches.
BASE_WIDTH = 4
WIDTH_PER_COLUMN = 2.6
PAGE_WIDTH = 10
LEGEND_HEIGHT = 0.4
LEGEND_ENTRY_WIDTH = 1.8

DATES_PER_INCH = 1.3
DATES_THAT_ALWAYS_FIT = 5

matplotlib.rcParams.update(
    {
        "font.size": FONT_SIZE,
        "axes.titlesize": FONT_SIZE,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "text.parse_math": False,  # users' names stay text
        "date.converter": "concise",
        "timezone": "UTC",
    }
)


def colour(model: str) -> str:
    """The same in every figure and every run."""
    for shade, models in MODELS_BY_COLOUR.items():
        if model in models:
            return shade
    checksum = zlib.crc32(model.encode())  # hash() would differ from run to run
    return SPARE_COLOURS[checksum % len(SPARE_COLOURS)]


def name_of(column: str) -> str:
    """A column's name for a reader, such as "SYM-H"."""
    if column not in QUANTITIES:
        return column.replace("_", " ").capitalize()
    return QUANTITIES[column].name


def with_unit(column: str) -> str:
    """A column's name with its unit if that is known, such as "SYM-H (nT)"."""
    if column not in QUANTITIES:
        return name_of(column)
    return f"{name_of(column)} ({QUANTITIES[column].unit})"


def hours(minutes: float) -> str:
    """A lead as text, such as "1.5 h"."""
    return f"{minutes / 60:g} h"


def in_words(items: Sequence[object]) -> str:
    """Such as "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.0, **shared: Any
) -> tuple[Figure, np.ndarray]:
    """A figure and its axes as [row, column]. `height` is that of one row, in inches."""
    width = min(BASE_WIDTH + WIDTH_PER_COLUMN * columns, PAGE_WIDTH)
    figure = Figure((width, rows * height + LEGEND_HEIGHT), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def one_panel(height: float = 3.0) -> tuple[Figure, Axes]:
    """A figure and its only axis."""
    figure, axes = panels(height=height)
    return figure, axes[0, 0]


def panel_each(
    count: int, across: int = 3, height: float = 2.8, **shared: bool | str
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` axes in rows of `across`."""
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


def legend_above(figure: Figure, entry_inches: float = LEGEND_ENTRY_WIDTH) -> None:
    """One legend for all panels, with each label once."""
    by_label: dict[str, Any] = {}
    for axis in figure.axes:
        handles, labels = axis.get_legend_handles_labels()
        by_label.update(zip(labels, handles, strict=True))
    entries_that_fit = int(figure.get_figwidth() / entry_inches)
    columns = min(len(by_label), entries_that_fit)
    figure.legend(
        list(by_label.values()), list(by_label), loc="outside upper center", ncols=columns
    )


def thin_dates(figure: Figure) -> None:
    """No more date labels than each axis has room for."""
    for axis in figure.axes:
        if isinstance(axis.xaxis.get_major_locator(), AutoDateLocator):
            inches = axis.get_position().width * figure.get_figwidth()
            most = max(round(inches * DATES_PER_INCH), DATES_THAT_ALWAYS_FIT)
            locator = AutoDateLocator(minticks=2, maxticks=most)
            axis.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
