"""What a FITS header says of a frame: its instrument, time and roll."""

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
iers.conf.auto_download = False  # the bundled leap seconds cover the mission


class Rejected(RingcastError):
    """Why a frame cannot be used."""


def read_fits(
    path: Path, keywords: Header | None = None, pixels: bool = True
) -> tuple[Header, np.ndarray]:
    """The first image's header, and its pixels if asked for."""
    try:
        with warnings.catch_warnings(action="ignore"), fits.open(path, memmap=False) as units:
            unit = next(unit for unit in units if unit.is_image and unit.header.get("NAXIS") == 2)
            unit.verify("silentfix+ignore")
            header = {
                key: unit.header[key]
                for key in unit.header
                if key not in ("HISTORY", "COMMENT", "")
            }
            image = np.asarray(unit.data if pixels else [], dtype=np.float32)
    except Exception as error:  # astropy raises whatever the damaged bytes lead it to
        raise Rejected(f"unreadable: {path.name} is not a whole FITS image") from error
    if "INSTRUME" not in header and (named := BARE_C2_NAME.search(path.name)):
        header |= NOMINAL_C2 | {"DATE_OBS": datetime.strptime(named[1], "%Y%m%d%H%M%S").isoformat()}
    return header | (keywords or {}), image


def instrument_of(header: Header) -> str:
    """One of eit, c2 and mdi. Other products are rejected."""

    def text(*keys: str) -> str:
        return " ".join(str(header.get(key, "")).strip() for key in keys).upper().strip()

    name = text("INSTRUME", "TELESCOP", "CAMERA", "CONTENT")
    if "EIT" in name or "EXTREME-ULTRAVIOLET IMAGING" in name:
        _require(text("WAVELNTH").startswith("195"), f"EIT at {text('WAVELNTH')} Å")
        _require(text("LEVEL") != "L1" and "/S" not in text("BUNIT"), "EIT at level 1")
        _require(text("OBJECT") in ("", "FULL FOV"), "part of the EIT field")
        found = "eit"
    elif "LASCO" in name:
        _require(text("DETECTOR") == "C2", f"LASCO {text('DETECTOR')}")
        _require(text("BUNIT") != "MSB", "LASCO C2 at level 1")
        _require(text("POLAR") in ("", "CLEAR"), "a polarised C2 frame")
        _require(
            text("FILTER") in ("", "ORANGE"), f"C2 through the {text('FILTER').lower()} filter"
        )
        found = "c2"
    else:
        _require("MDI" in name, "not from EIT, LASCO or MDI")
        _require("GAUSS" in text("BUNIT"), "an MDI image that is not a magnetogram")
        found = "mdi"
    _require(header["NAXIS1"] == header["NAXIS2"] >= 32, "not a full, square frame")
    return found


def _require(condition: bool, product: str) -> None:
    if not condition:
        raise Rejected(f"wrong product: {product}")


def time_of(header: Header) -> datetime:
    """UTC. Each instrument and era keeps it under another keyword."""
    day = str(header.get("DATE-OBS", ""))
    spellings = [
        header.get("DATE_OBS"),
        day if "T" in day else f"{day} {header.get('TIME-OBS')}",
        header.get("T_OBS"),
    ]
    for text in filter(None, spellings):
        try:
            return parse_time(str(text).strip().replace(".000_TAI", "_TAI")).utc.datetime
        except ValueError:
            continue
    raise Rejected("no time in the header")


def roll_of(header: Header) -> float:
    """Degrees, in the sense of CROTA2. sunpy's maps ignore SC_ROLL and P_ANGLE."""
    for key, sign in {"CROTA2": 1, "CROTA1": 1, "SC_ROLL": 1, "P_ANGLE": -1}.items():
        if isinstance(header.get(key), int | float):
            return sign * header[key]
    if time_of(header) >= FIRST_TURN:
        raise Rejected("no roll in the header, at a time when SoHO may have been upside down")
    return 0.0
