"""Faults in a frame's raw pixels. Lengths are shares of the frame, so any resolution will do."""

import numpy as np
from scipy import ndimage

from ringcast.formats.soho.header import Rejected

# Distances from the centre, in frame widths. C2's occulter and corners are blank by design.
FIELD = {"eit": (0, 1), "c2": (0.2, 0.49), "mdi": (0, 0.44)}
MOST_MISSING = 100 / 1024**2  # the paper's 100 pixels
MOST_SNOW = 0.05


def check(instrument: str, image: np.ndarray) -> None:
    field = within(len(image), *FIELD[instrument])
    missing = np.isnan(image) if instrument == "mdi" else ~(image > 0)
    if (share := (missing & field).mean()) > MOST_MISSING:
        raise Rejected(f"lost blocks: {share:.2%} of the frame is missing")
    if instrument == "c2":
        _check_snow(image, field)
        _check_streaks(binned(np.nan_to_num(image), 256))
    elif instrument == "eit":
        _check_snow(image, within(len(image), 0.5, 1))  # the corners, where the sky is dark


def within(size: int, inner: float, outer: float) -> np.ndarray:
    along = (np.arange(size) + 0.5) / size - 0.5
    radius = np.hypot(along[:, None], along)
    return (radius >= inner) & (radius <= outer)


def binned(image: np.ndarray, size: int) -> np.ndarray:
    """The mean of square blocks, to no fewer than `size` pixels across."""
    block = max(len(image) // size, 1)
    across = len(image) // block
    return (
        image[: across * block, : across * block]
        .reshape(across, block, across, block)
        .mean(axis=(1, 3))
    )


def _check_snow(image: np.ndarray, field: np.ndarray) -> None:
    """Energetic particles leave single pixels far brighter than their neighbours."""
    every = (slice(None, None, max(len(image) // 128, 1)),) * 2
    share = (image[every] > 1.15 * ndimage.median_filter(image[every], 3))[field[every]].mean()
    if share > MOST_SNOW:
        raise Rejected(f"particle snow: {share:.0%} of pixels are hit")


def _check_streaks(image: np.ndarray) -> None:
    above_both_sides = image[3:-3] > 1.1 * np.maximum(image[:-6], image[6:])
    if above_both_sides[3:-3].mean(axis=1).max() > 0.6:
        raise Rejected("streak: a planet or comet bleeds along a whole row")
    # Streamers are thin too, but have no bright head; stars and cosmic rays have no long tail.
    contrast = image / ndimage.grey_opening(image, 5).clip(1) * within(len(image), 0.25, 0.49)
    labels, _ = ndimage.label(contrast > 1.06, np.ones((3, 3)))
    for number, box in enumerate(ndimage.find_objects(labels), start=1):
        shape = labels[box] == number
        if np.hypot(*shape.shape) > 0.06 * len(image) and contrast[box][shape].max() > 1.5:
            raise Rejected("streak: a comet's head and tail")
