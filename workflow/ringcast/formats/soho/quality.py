"""Faults in a frame's raw pixels. Lengths are shares of the frame, so any resolution will do."""

import numpy as np
from scipy import ndimage

from ringcast.formats.soho.header import Rejected

# Distances from the centre, in frame widths. C2's occulter and corners are blank by design.
FIELD = {"eit": (0, 1), "c2": (0.2, 0.49), "mdi": (0, 0.44)}
MOST_MISSING = 100 / 1024**2  # the paper's 100 pixels
EIT_CORNERS = (0.5, 1)  # where the sky is dark

MOST_SNOW = 0.05  # share of the pixels
SNOW_CONTRAST = 1.15  # of a hit pixel over its neighbours' median
SNOW_SAMPLES = 128  # pixels across that are looked at

STREAK_SIZE = 256  # pixels across, to which a frame is binned in the search for streaks
BLEED_REACH = 3  # rows between a bleeding row and the sky that it is compared with
BLEED_CONTRAST = 1.1
MOST_BLEED = 0.6  # share of a row
COMET_FIELD = (0.25, 0.49)
COMET_WIDTH = 5  # pixels; anything wider is background
TAIL_CONTRAST = 1.06
TAIL_LENGTH = 0.06  # frame widths
HEAD_CONTRAST = 1.5


def check(instrument: str, image: np.ndarray) -> None:
    """Raise Rejected for lost blocks, particle snow or a streak."""
    field = within(len(image), *FIELD[instrument])
    missing = np.isnan(image) if instrument == "mdi" else ~(image > 0)
    share = (missing & field).mean()
    if share > MOST_MISSING:
        raise Rejected(f"lost blocks: {share:.2%} of the frame is missing")
    if instrument == "c2":
        _check_snow(image, field)
        small = binned(np.nan_to_num(image), STREAK_SIZE)
        _check_bleeding(small)
        _check_comets(small)
    elif instrument == "eit":
        _check_snow(image, within(len(image), *EIT_CORNERS))


def within(size: int, inner: float, outer: float) -> np.ndarray:
    """A mask of the ring between two distances from the centre, in frame widths."""
    along = (np.arange(size) + 0.5) / size - 0.5
    radius = np.hypot(along[:, None], along)
    return (radius >= inner) & (radius <= outer)


def binned(image: np.ndarray, size: int) -> np.ndarray:
    """The mean of square blocks, to no fewer than `size` pixels across."""
    block = max(len(image) // size, 1)
    across = len(image) // block
    whole_blocks = image[: across * block, : across * block]
    return whole_blocks.reshape(across, block, across, block).mean(axis=(1, 3))


def _check_snow(image: np.ndarray, field: np.ndarray) -> None:
    """Energetic particles leave single pixels far brighter than their neighbours."""
    stride = max(len(image) // SNOW_SAMPLES, 1)
    sample = image[::stride, ::stride]
    is_hit = sample > SNOW_CONTRAST * ndimage.median_filter(sample, size=3)
    share = is_hit[field[::stride, ::stride]].mean()
    if share > MOST_SNOW:
        raise Rejected(f"particle snow: {share:.0%} of pixels are hit")


def _check_bleeding(image: np.ndarray) -> None:
    rows = image[BLEED_REACH:-BLEED_REACH]
    below = image[: -2 * BLEED_REACH]
    above = image[2 * BLEED_REACH :]
    stands_out = rows > BLEED_CONTRAST * np.maximum(below, above)
    away_from_edges = stands_out[BLEED_REACH:-BLEED_REACH]
    if away_from_edges.mean(axis=1).max() > MOST_BLEED:
        raise Rejected("streak: a planet or comet bleeds along a whole row")


def _check_comets(image: np.ndarray) -> None:
    """Streamers are thin too, but have no bright head; stars and cosmic rays have no long tail."""
    background = ndimage.grey_opening(image, COMET_WIDTH).clip(1)
    contrast = np.where(within(len(image), *COMET_FIELD), image / background, 0)
    with_diagonals = np.ones((3, 3))
    labels, _ = ndimage.label(contrast > TAIL_CONTRAST, with_diagonals)
    for number, box in enumerate(ndimage.find_objects(labels), start=1):
        patch = labels[box] == number
        has_tail = np.hypot(*patch.shape) > TAIL_LENGTH * len(image)
        if has_tail and contrast[box][patch].max() > HEAD_CONTRAST:
            raise Rejected("streak: a comet's head and tail")
