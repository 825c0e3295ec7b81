"""Telling a comet in C2 from a CME's prominence, which is as thin and as bright.

A comet is one straight line that stands alone, with its head towards the Sun. A prominence is a
bundle of curved and knotted threads. Whatever fails any test is kept, since it may be the signal.
"""

import numpy as np
from scipy import ndimage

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


def has_comet(image: np.ndarray, field: np.ndarray) -> bool:
    """Whether there is a clear one within this mask."""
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
    """The variances along them, the smaller first, and the axes as rows."""
    variances, columns = np.linalg.eigh(np.cov(points.T))
    return variances, columns.T


def _stands_alone(patch: np.ndarray, is_thread: np.ndarray) -> bool:
    """The other threads near it are less than half its size."""
    is_near = ndimage.distance_transform_edt(~patch) < NEIGHBOURHOOD * len(patch)
    return bool((is_thread & is_near & ~patch).sum() < patch.sum() / 2)
