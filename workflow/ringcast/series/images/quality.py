"""Quality control of a frame's raw pixels. Lengths are shares of the frame, for any resolution."""

from typing import Literal

import numpy as np
from scipy import ndimage

from ringcast.series.images.header import Rejected

Snow = Literal["suppress", "keep", "reject"]  # what to do with a frame full of particles' hits

# Distances from the centre, in frame widths. C2's occulter and corners are blank by design.
FIELD = {"eit": (0, 1), "c2": (0.2, 0.49), "mdi": (0, 0.44)}
MOST_MISSING = 100 / 1024**2  # the paper's 100 pixels
EIT_CORNERS = (0.5, 1)  # where the sky is dark

MOST_SNOW = 0.05  # share of the pixels
SNOW_CONTRAST = 1.15  # of a hit pixel over its neighbours' median
SNOW_SAMPLES = 128  # pixels across that are looked at
WIDEST_HIT = 5  # pixels
FAINTEST_HIT = 1.03  # over the sky

STREAK_SIZE = 256  # pixels across, to which a frame is binned in the search for streaks
BLEED_REACH = 3  # rows between a bleeding row and the sky that it is compared with
BLEED_CONTRAST = 1.1
MOST_BLEED = 0.6  # share of a row

# A comet
WIDEST = 5  # pixels; anything wider is background
TAIL_CONTRAST = 1.06
HEAD_CONTRAST = 1.5
HEAD_OVER_TAIL = 3  # in light above the background
HEAD_WITHIN = 0.2  # of the length, from the sunward end
LEAST_LENGTH = 0.06  # frame widths
LEAST_ELONGATION = 8  # length over width
MOST_DEGREES_FROM_RADIAL = 40
INNERMOST_HEAD = 0.25  # frame widths from the centre; streamers and prominences begin further in
NEIGHBOURHOOD = 0.08  # frame widths
LARGEST_SPECK = 5  # pixels, of a star or a particle's hit


def checked(instrument: str, image: np.ndarray, snow: Snow) -> np.ndarray:
    """Check a raw image and return the one to use; raise `Rejected` for lost blocks or a streak."""
    field = within(len(image), *FIELD[instrument])
    missing = ~np.isfinite(image) if instrument == "mdi" else ~(np.isfinite(image) & (image > 0))
    share = (missing & field).mean()
    if share > MOST_MISSING:
        raise Rejected(f"lost blocks: {share:.2%} of the frame is missing")
    image = np.nan_to_num(image, posinf=0, neginf=0)
    if instrument == "mdi":
        return image
    sky = field if instrument == "c2" else within(len(image), *EIT_CORNERS)
    hit_share = _hit_share(image, sky)
    is_snowy = hit_share > MOST_SNOW
    if is_snowy and snow == "reject":
        raise Rejected(f"particle snow: {hit_share:.0%} of pixels are hit")
    if instrument == "c2":
        small = binned(image, STREAK_SIZE)
        _check_bleeding(small)
        # In snow, a particle's track cannot be told from a comet.
        if not is_snowy and has_comet(small, within(len(small), *FIELD["c2"])):
            raise Rejected("streak: a comet's head and tail")
    return _without_hits(image) if is_snowy and snow == "suppress" else image


def within(size: int, inner: float, outer: float) -> np.ndarray:
    """A mask of the ring between two distances from the centre, in frame widths."""
    along = (np.arange(size) + 0.5) / size - 0.5
    radius = np.hypot(along[:, None], along)
    return (radius >= inner) & (radius <= outer)


def binned(image: np.ndarray, size: int) -> np.ndarray:
    """Downsample by the mean of square blocks, to no fewer than `size` pixels across."""
    block = max(len(image) // size, 1)
    across = len(image) // block
    whole_blocks = image[: across * block, : across * block]
    return whole_blocks.reshape(across, block, across, block).mean(axis=(1, 3))


def _hit_share(image: np.ndarray, field: np.ndarray) -> float:
    """Find the share of pixels far brighter than their neighbours, as particle hits are."""
    stride = max(len(image) // SNOW_SAMPLES, 1)
    sample = image[::stride, ::stride]
    is_hit = sample > SNOW_CONTRAST * ndimage.median_filter(sample, size=3)
    return is_hit[field[::stride, ::stride]].mean()


def _without_hits(image: np.ndarray) -> np.ndarray:
    """Remove particle hits. They only add light, so a morphological opening is the sky beneath."""
    sky = ndimage.grey_opening(image, WIDEST_HIT)
    return np.where(image > FAINTEST_HIT * sky, sky, image)


def _check_bleeding(image: np.ndarray) -> None:
    rows = image[BLEED_REACH:-BLEED_REACH]
    below = image[: -2 * BLEED_REACH]
    above = image[2 * BLEED_REACH :]
    stands_out = rows > BLEED_CONTRAST * np.maximum(below, above)
    away_from_edges = stands_out[BLEED_REACH:-BLEED_REACH]
    if away_from_edges.mean(axis=1).max() > MOST_BLEED:
        raise Rejected("streak: a planet or comet bleeds along a whole row")


def has_comet(image: np.ndarray, field: np.ndarray) -> bool:
    """Whether a clear comet lies within this mask. A CME's prominence is as thin and as bright.

    A comet is one straight line that stands alone, with its head towards the Sun. A prominence is a
    bundle of curved and knotted threads. Whatever fails any test is kept: it may be the signal.
    """
    background = ndimage.grey_opening(image, WIDEST).clip(1)
    contrast = np.where(field, image / background, 0)
    with_diagonals = np.ones((3, 3))
    labels, _ = ndimage.label(contrast > TAIL_CONTRAST, with_diagonals)
    sizes = np.bincount(labels.ravel())
    is_thread = (labels > 0) & (sizes[labels] > LARGEST_SPECK)
    for number in np.unique(labels[is_thread]):
        patch = labels == number
        if _is_shaped_like_a_comet(patch, contrast) and _stands_alone(patch, is_thread):
            return True
    return False


def _is_shaped_like_a_comet(patch: np.ndarray, contrast: np.ndarray) -> bool:
    points = (np.argwhere(patch) + 0.5) / len(patch) - 0.5  # in frame widths, from the Sun
    middle = points.mean(axis=0)
    outwards = middle / np.linalg.norm(middle)
    (variance_across, variance_along), (_, axis) = _principal_axes(points)
    along = points @ axis * np.sign(axis @ outwards)
    length = np.ptp(along)
    light = contrast[patch] - 1
    head = light.argmax()
    return bool(
        length > LEAST_LENGTH
        and variance_along > LEAST_ELONGATION**2 * variance_across
        and abs(axis @ outwards) > np.cos(np.radians(MOST_DEGREES_FROM_RADIAL))
        and light[head] > max(HEAD_CONTRAST - 1, HEAD_OVER_TAIL * np.median(light))
        and along[head] - along.min() < HEAD_WITHIN * length
        and np.linalg.norm(points[head]) > INNERMOST_HEAD
    )


def _principal_axes(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find the variances along the principal axes, the smaller first, and the axes as rows."""
    variances, columns = np.linalg.eigh(np.cov(points.T))
    return variances, columns.T


def _stands_alone(patch: np.ndarray, is_thread: np.ndarray) -> bool:
    """Whether the other threads near this patch add up to less than half its size."""
    is_near = ndimage.distance_transform_edt(~patch) < NEIGHBOURHOOD * len(patch)
    return bool((is_thread & is_near & ~patch).sum() < patch.sum() / 2)
