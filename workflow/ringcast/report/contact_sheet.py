"""Sets of SoHO images side by side, as the network sees them."""

import numpy as np
from matplotlib.figure import Figure

from ringcast.report.style import panels
from ringcast.series.images.cubes import INSTRUMENTS

CHANNELS = {"eit": "EIT 195 Å", "c2": "LASCO C2", "mdi": "MDI"}
BLACK_AND_WHITE_QUANTILES = [0.02, 0.999]


def contact_sheet(strips: list[tuple[list[str], np.ndarray]]) -> Figure:
    """Draw each strip's titles and cube in three rows, one per instrument, with time across."""
    width = max(len(titles) for titles, _ in strips)
    figure, axes = panels(len(CHANNELS) * len(strips), width, height=1.4)
    for axis in axes.flat:
        axis.set(xticks=[], yticks=[])
    for rows, (titles, cube) in zip(np.split(axes, len(strips)), strips, strict=True):
        for axis, title in zip(rows[0], titles, strict=False):
            axis.set_title(title)
        for channel, row in enumerate(rows):
            _draw_frames(row, cube[:, channel])
            row[0].set_ylabel(CHANNELS[INSTRUMENTS[channel]])
    return figure


def _draw_frames(axes: np.ndarray, frames: np.ndarray) -> None:
    """Draw one channel's frames on one grey scale, which leaves out the blank pixels."""
    shown = frames[np.isfinite(frames) & (frames != 0)]
    black, white = np.quantile(shown, BLACK_AND_WHITE_QUANTILES) if shown.size else (0, 1)
    for axis, frame in zip(axes, frames, strict=False):
        axis.imshow(frame, cmap="gray", origin="lower", vmin=black, vmax=white)
        if np.isnan(frame).all():
            axis.text(0.5, 0.5, "none", ha="center", va="center", transform=axis.transAxes)
