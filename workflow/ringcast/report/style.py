"""One look for all figures: a colour for each model, and labels with units."""

import zlib

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

# From the colour-blind-safe sets of Okabe and Ito, and of Tol. Models that share a page differ.
BLUE, SKY, GREEN, PINK = "#0072B2", "#56B4E9", "#009E73", "#CC79A7"
ORANGE, RED, GREY, INDIGO, OLIVE = "#E69F00", "#D55E00", "#888888", "#332288", "#999933"
PALETTE = [BLUE, SKY, GREEN, PINK, ORANGE, RED, INDIGO, OLIVE, GREY]
MODELS_BY_COLOUR = {
    GREY: ["persistence", "climatology"],
    ORANGE: ["burton", "ak1", "dst_now"],
    BLUE: ["gbm_i1", "gbm", "gru_50", "ann", "cnn_ls"],
    SKY: ["gbm_i2", "gru_10", "gru", "svr", "cnn_single"],
    GREEN: ["gbm_i3", "lstm_40", "boosted", "lstm", "cnn_constant"],
    PINK: ["gbm_i4", "lstm_10", "bagging", "cnn_svr"],
    INDIGO: ["elman", "cme_catalogue"],
    RED: ["ringcast"],
}
NAMES = {
    "symh": ("SYM-H", "nT"),
    "dst": ("Dst", "nT"),
    "b": ("|B|", "nT"),
    "bx": ("Bx", "nT"),
    "by": ("By", "nT"),
    "bz": ("Bz", "nT"),
    "speed": ("Speed", "km/s"),
    "vx": ("Vx", "km/s"),
    "density": ("Density", "cm⁻³"),
    "temperature": ("Temperature", "K"),
    "pressure": ("Pressure", "nPa"),
    "ey": ("Ey", "mV/m"),
    "es": ("Es", "mV/m"),
}

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9,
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
    known = (shade for shade, models in MODELS_BY_COLOUR.items() if model in models)
    return next(known, [OLIVE, INDIGO, "#882255", "#44AA99"][zlib.crc32(model.encode()) % 4])


def name_of(column: str) -> str:
    return NAMES.get(column, (column.replace("_", " ").capitalize(), ""))[0]


def with_unit(column: str) -> str:
    return "{} ({})".format(*NAMES[column]) if column in NAMES else name_of(column)


def hours(minutes: float) -> str:
    return f"{minutes / 60:g} h"


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.0, **shared: bool | str
) -> tuple[Figure, np.ndarray]:
    """A figure and its axes as [row, column]. `height` is that of one row, in inches."""
    figure = Figure((min(4 + 2.6 * columns, 10), rows * height + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)  # type: ignore[call-overload]


def panel_each(
    count: int, across: int = 3, height: float = 2.8, **shared: bool | str
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` axes in rows of `across`."""
    figure, axes = panels(-(-count // across), min(count, across), height, **shared)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def legend_above(figure: Figure) -> None:
    entries: dict = {}
    for axis in figure.axes:
        entries |= dict(zip(*reversed(axis.get_legend_handles_labels()), strict=True))
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside upper center",
        ncols=min(len(entries), int(figure.get_figwidth() / 1.5)),
    )


def thin_dates(figure: Figure) -> None:
    """No more date labels than each axis has room for."""
    for axis in figure.axes:
        if isinstance(axis.xaxis.get_major_locator(), AutoDateLocator):
            inches = axis.get_position().width * figure.get_figwidth()
            locator = AutoDateLocator(minticks=2, maxticks=max(round(inches * 1.3), 5))
            axis.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
