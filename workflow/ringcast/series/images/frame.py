"""Preparing a raw frame for the network: calibrated, north up, centred, and scaled near 1."""

from pathlib import Path

import numpy as np
from scipy import ndimage
from sunpy.image.transform import affine_transform

from ringcast.series.images.header import (
    Header,
    Rejected,
    check_mdi_quality,
    instrument_of,
    read_fits,
    roll_of,
)
from ringcast.series.images.quality import FIELD, Snow, binned, checked, within

EIT_FLOOR = 840.0  # DN; the bias where the header gives none
MDI_LINEAR_GAUSS = 30  # stronger fields are compressed
MDI_SCALE = 5  # brings the compressed field near 1
BRIGHTNESS_SCALE = 6  # does the same for the logarithm of EIT's and C2's DN/s
# What the network sees: distances from the centre, in frame widths.
SHOWN = {"eit": (0, 0.5), "c2": (0.16, FIELD["c2"][1])}
MOST_OFF_CENTRE = 0.1  # frame widths
LARGEST = 4  # that a cube can store, and far beyond any real value


def prepare_frame(
    path: Path, size: int, keywords: Header | None = None, snow: Snow = "suppress"
) -> np.ndarray:
    """Prepare a frame as an image of `size` pixels across, or raise `Rejected` with the reason."""
    header, raw = read_fits(path, keywords)
    try:
        image = _prepared(header, raw, size, snow)
    except (TypeError, ValueError, ArithmeticError) as error:  # such as text in place of a number
        raise Rejected(f"unreadable: {path.name} has a damaged header") from error
    if not (np.abs(image) < LARGEST).all():
        raise Rejected(f"unreadable: {path.name} has impossible values")
    return image


def _prepared(header: Header, raw: np.ndarray, size: int, snow: Snow) -> np.ndarray:
    instrument = instrument_of(header)
    if instrument == "mdi":
        check_mdi_quality(header)
    image = _resized(calibrated(instrument, checked(instrument, raw, snow), header), size)
    centre_pixel = _centre(header) * size - 0.5
    image = north_up(image, roll_of(header), centre_pixel)
    if instrument == "mdi":
        return np.arcsinh(image / MDI_LINEAR_GAUSS) / MDI_SCALE
    brightness = np.log1p(image.clip(0)) / BRIGHTNESS_SCALE
    # Blanking what some frames lack by design keeps the network from telling them apart.
    return np.where(within(size, *SHOWN[instrument]), brightness, 0.0)


def calibrated(instrument: str, raw: np.ndarray, header: Header) -> np.ndarray:
    """Calibrate to gauss for MDI; otherwise to DN/s for each pixel of the detector."""
    if instrument == "mdi":
        return raw
    exposure = header.get("EXPTIME")
    if not isinstance(exposure, int | float) or exposure <= 0:
        raise Rejected("no exposure time in the header")
    # Pixels summed after read-out each bring their bias; those summed on the chip share one.
    summed_after = max(header.get("LEBXSUM", 1), 1) ** 2
    summed_on_chip = max(header.get("SUMCOL", 1), 1) ** 2
    bias = header.get("OFFSET", EIT_FLOOR if instrument == "eit" else 0)
    return (raw / summed_after - bias) / summed_on_chip / exposure


def north_up(image: np.ndarray, roll: float, centre: np.ndarray) -> np.ndarray:
    """Rotate the image by `roll` degrees about the pixel `centre`, which becomes its middle."""
    cos = np.cos(np.radians(roll))
    sin = np.sin(np.radians(roll))
    turn = np.array([[cos, sin], [-sin, cos]])
    return affine_transform(
        image.astype(float), turn, order=1, image_center=centre, recenter=True, missing=0.0
    )


def _resized(image: np.ndarray, size: int) -> np.ndarray:
    image = binned(image, size)
    if len(image) == size:
        return image
    return ndimage.zoom(image, size / len(image), order=1, grid_mode=True, mode="nearest")


def _centre(header: Header) -> np.ndarray:
    """Find the Sun's (x, y) in frame widths, or the middle if resampling left CRPIX stale."""
    pixel = np.array([header.get("CRPIX1", np.nan), header.get("CRPIX2", np.nan)])
    widths = np.array([header["NAXIS1"], header["NAXIS2"]])
    centre = (pixel - 0.5) / widths  # FITS puts the first pixel's middle at 1
    middle = np.full(2, 0.5)
    is_plausible = (abs(centre - middle) < MOST_OFF_CENTRE).all()
    return centre if is_plausible else middle
