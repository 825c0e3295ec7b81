"""A raw frame to an image for the network: corrected, north up, centred, and scaled near 1."""

from pathlib import Path

import numpy as np
from scipy import ndimage
from sunpy.image.transform import affine_transform

from ringcast.formats.soho.header import Header, Rejected, instrument_of, read_fits, roll_of
from ringcast.formats.soho.quality import FIELD, binned, check, within

EIT_FLOOR = 840.0  # DN


def prepare_frame(path: Path, size: int, keywords: Header | None = None) -> np.ndarray:
    """Raises Rejected, with the reason."""
    header, raw = read_fits(path, keywords)
    instrument = instrument_of(header)
    check(instrument, raw)
    image = binned(np.nan_to_num(calibrated(instrument, raw, header)), size)
    if len(image) != size:
        image = ndimage.zoom(image, size / len(image), order=1, grid_mode=True, mode="nearest")
    image = north_up(image, roll_of(header), _centre(header) * size - 0.5)
    if instrument == "mdi":
        return np.arcsinh(image / 30) / 5
    # Blanking what some frames lack by design keeps the network from telling them apart.
    field = within(size, 0.16, FIELD["c2"][1]) if instrument == "c2" else within(size, 0, 0.5)
    return np.log1p(image.clip(0)) / 6 * field


def calibrated(instrument: str, raw: np.ndarray, header: Header) -> np.ndarray:
    """Gauss for MDI; otherwise DN/s for each pixel of the detector."""
    if instrument == "mdi":
        return raw
    exposure = header.get("EXPTIME")
    if not isinstance(exposure, int | float) or exposure <= 0:
        raise Rejected("no exposure time in the header")
    # Pixels summed after read-out each bring their bias; those summed on the chip share one.
    read_out, on_chip = (max(header.get(key, 1), 1) ** 2 for key in ("LEBXSUM", "SUMCOL"))
    bias = header.get("OFFSET", EIT_FLOOR if instrument == "eit" else 0)
    return (raw / read_out - bias) / on_chip / exposure


def north_up(image: np.ndarray, roll: float, centre: np.ndarray) -> np.ndarray:
    cos, sin = np.cos(np.radians(roll)), np.sin(np.radians(roll))
    turn = np.array([[cos, sin], [-sin, cos]])
    return affine_transform(
        image.astype(float), turn, order=1, image_center=centre, recenter=True, missing=0.0
    )


def _centre(header: Header) -> np.ndarray:
    """The Sun's (x, y) in frame widths. A resampled file may keep stale CRPIX; then the middle."""
    centre = np.array(
        [(header.get(f"CRPIX{n}", np.nan) - 0.5) / header[f"NAXIS{n}"] for n in (1, 2)]
    )
    return centre if (abs(centre - 0.5) < 0.1).all() else np.full(2, 0.5)
