"""Reading a frame's instrument, time and roll from its FITS header."""

import re
import warnings
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits
from astropy.utils import iers
from sunpy.time import parse_time

from ringcast.errors import RingcastError

Header = dict[str, Any]
FIRST_TURN = datetime(2003, 7, 8)  # from then on, SoHO turns over every few months
# The machine-learning set of Shneider et al. (2021) has no headers, only names like this.
BARE_C2_NAME = re.compile(r"SOHO_LASCO_C2_(\d{14})")
NOMINAL_C2 = {"INSTRUME": "LASCO", "DETECTOR": "C2", "EXPTIME": 25.0, "OFFSET": 590.0}
COMMENTARY = ("HISTORY", "COMMENT", "")
ROLL_SIGNS = {"CROTA2": 1, "CROTA1": 1, "SC_ROLL": 1, "P_ANGLE": -1}  # the first found is used
# By bit, from soi.stanford.edu/production/QUALITY. Others mark usable frames: a few lost pixels
# (0 and 2), a rolled spacecraft (8), the observing mode (9) and the particles of an eruption (10).
MDI_FAULTS = {
    1: "the record is missing",
    **dict.fromkeys((3, 4, 5, 6), "over 1% of the image is lost"),
    7: "an error of processing on board",
    11: "unlikely statistics",
    31: "there is no image",
}
LEAST_WIDTH = 32  # pixels
iers.conf.auto_download = False  # the bundled leap seconds cover the mission


class Rejected(RingcastError):
    """The error for a frame that cannot be used. Its message is the reason."""


def read_fits(
    path: Path, keywords: Header | None = None, pixels: bool = True
) -> tuple[Header, np.ndarray]:
    """The first image's header, and its pixels if asked for."""
    try:
        with warnings.catch_warnings(action="ignore"), fits.open(path, memmap=False) as units:
            images = (unit for unit in units if unit.is_image and unit.header.get("NAXIS") == 2)
            unit = next(images, None)
            if unit is None:
                raise Rejected(f"unreadable: {path.name} holds no two-dimensional image")
            unit.verify("silentfix+ignore")
            keys = [key for key in unit.header if key not in COMMENTARY]
            header = {key: unit.header[key] for key in keys}
            image = np.asarray(unit.data if pixels else [], dtype=np.float32)
    except Rejected:
        raise
    except Exception as error:  # astropy raises whatever the damaged bytes lead it to
        raise Rejected(f"unreadable: {path.name} is not a whole FITS image") from error
    if "INSTRUME" not in header and (named := BARE_C2_NAME.search(path.name)):
        time = datetime.strptime(named[1], "%Y%m%d%H%M%S")
        header |= NOMINAL_C2 | {"DATE_OBS": time.isoformat()}
    return header | (keywords or {}), image


def instrument_of(header: Header) -> str:
    """Identify the instrument as eit, c2 or mdi. Other products are rejected."""
    name = _text(header, "INSTRUME", "TELESCOP", "CAMERA", "CONTENT")
    if "EIT" in name or "EXTREME-ULTRAVIOLET IMAGING" in name:
        _check_eit(header)
        instrument = "eit"
    elif "LASCO" in name:
        _check_c2(header)
        instrument = "c2"
    else:
        _require("MDI" in name, "not from EIT, LASCO or MDI")
        _require("GAUSS" in _text(header, "BUNIT"), "an MDI image that is not a magnetogram")
        instrument = "mdi"
    _require(header["NAXIS1"] == header["NAXIS2"] >= LEAST_WIDTH, "not a full, square frame")
    return instrument


def _check_eit(header: Header) -> None:
    wavelength = _text(header, "WAVELNTH")
    _require(wavelength.startswith("195"), f"EIT at {wavelength} Å")
    is_calibrated = _text(header, "LEVEL") == "L1" or "/S" in _text(header, "BUNIT")
    _require(not is_calibrated, "EIT at level 1")
    _require(_text(header, "OBJECT") in ("", "FULL FOV"), "part of the EIT field")


def _check_c2(header: Header) -> None:
    detector = _text(header, "DETECTOR")
    _require(detector == "C2", f"LASCO {detector}")
    _require(_text(header, "BUNIT") != "MSB", "LASCO C2 at level 1")
    _require(_text(header, "POLAR") in ("", "CLEAR"), "a polarised C2 frame")
    colour = _text(header, "FILTER")
    _require(colour in ("", "ORANGE"), f"C2 through the {colour.lower()} filter")


def check_mdi_quality(header: Header) -> None:
    """Reject a frame whose QUALITY, a number or hexadecimal text, has a bit of `MDI_FAULTS`."""
    try:
        quality = header["QUALITY"]
        bits = int(quality, 0) if isinstance(quality, str) else int(quality)
    except (KeyError, TypeError, ValueError):  # it has none
        return
    if faults := [fault for bit, fault in MDI_FAULTS.items() if bits >> bit & 1]:
        raise Rejected(f"flagged by MDI's QUALITY: {faults[0]}")


def _text(header: Header, *keys: str) -> str:
    values = [str(header.get(key, "")).strip() for key in keys]
    return " ".join(values).upper().strip()


def _require(condition: bool, product: str) -> None:
    if not condition:
        raise Rejected(f"wrong product: {product}")


def time_of(header: Header) -> datetime:
    """Read the frame's time in UTC. Each instrument and era keeps it under another keyword."""
    day = str(header.get("DATE-OBS", ""))
    day_and_time = day if "T" in day else f"{day} {header.get('TIME-OBS')}"
    spellings = [header.get("DATE_OBS"), day_and_time, header.get("T_OBS")]
    for text in filter(None, spellings):
        stamp = str(text).strip().replace(".000_TAI", "_TAI")
        try:
            return parse_time(stamp).utc.datetime
        except (ValueError, TypeError):  # as sunpy 7 and 8 raise
            continue
    raise Rejected("no time in the header")


def roll_of(header: Header) -> float:
    """Read the roll in degrees, in the sense of CROTA2. sunpy's maps ignore SC_ROLL and P_ANGLE."""
    for key, sign in ROLL_SIGNS.items():
        if isinstance(header.get(key), int | float):
            return sign * header[key]
    if time_of(header) >= FIRST_TURN:
        raise Rejected("no roll in the header, at a time when SoHO may have been upside down")
    return 0.0
