"""Which SoHO frames the archives hold: EIT and LASCO through the VSO, MDI at JSOC."""

import math
import warnings
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any

import astropy.units as u
import drms
from sunpy.net import attrs
from sunpy.net.vso import VSOClient
from sunpy.util.exceptions import SunpyConnectionWarning, SunpyUserWarning

from ringcast.archives.transport import Outage

Frame = dict[str, Any]
PER_QUERY = timedelta(days=10)  # keeps an answer far below the VSO's limit of 10,000 records
PATIENCE_SECONDS = 300
DAY_WITH_FRAMES = datetime(2003, 11, 10)
MDI_KEYWORDS = ["T_OBS", "CROTA2", "CRPIX1", "CRPIX2", "QUALITY", "BUNIT", "MISSVALS"]
TAI_MINUS_UTC = timedelta(seconds=32)  # 30 to 34 s over MDI's life; the frame's own time is exact


def find_frames(
    start: datetime, end: datetime, instruments: Iterable[str] = ("eit", "c2", "mdi")
) -> list[Frame]:
    """These instruments' frames, each with its time, archive and path."""
    frames = []
    for instrument in instruments:
        frames += confirmed(SEARCHES[instrument], start, end)
    return frames


def confirmed(
    search: Callable[[datetime, datetime], list[Frame]], start: datetime, end: datetime
) -> list[Frame]:
    """What a search finds, a few days at a time.

    An outage can look like an empty answer, so that is believed only if a known day has frames.
    """
    frames = []
    while start < end:
        try:
            found = search(start, min(start + PER_QUERY, end))
            if not found and not search(DAY_WITH_FRAMES, DAY_WITH_FRAMES + timedelta(days=1)):
                raise ConnectionError("it finds nothing even on a day that has frames")
        except Exception as error:  # sunpy, zeep and drms each have their own
            raise Outage(
                f"The SoHO image search ({search.__name__}) failed from {start:%Y-%m-%d}: {error}\n"
                "Run the same command again later. Without a network, use `--config images=DIR` "
                "or `--config skip=dst_soho`, or try `./run demo`."
            ) from error
        frames += found
        start += PER_QUERY
    return frames


def search_eit(start: datetime, end: datetime) -> list[Frame]:
    """EIT's level-0 frames at 195 Å."""
    product = (attrs.Instrument("EIT"), attrs.Wavelength(195 * u.AA))
    frames = _search_vso("eit", attrs.Time(start, end), *product)
    return [frame for frame in frames if "/lz/" in frame["path"]]  # each is listed at level 1 too


def search_c2(start: datetime, end: datetime) -> list[Frame]:
    """LASCO C2's level-0.5 frames, through any filter."""
    product = (attrs.Instrument("LASCO"), attrs.Detector("C2"))
    frames = _search_vso("c2", attrs.Time(start, end), *product)
    return [frame for frame in frames if "/level_05/" in frame["path"]]


def _search_vso(instrument: str, *query: Any) -> list[Frame]:
    """Not through Fido, which drops an empty table together with its errors."""
    with warnings.catch_warnings():
        # A provider that is down gives only a warning. One VSO mirror being down does no harm.
        warnings.simplefilter("error", SunpyUserWarning)
        warnings.simplefilter("default", SunpyConnectionWarning)
        client = VSOClient()
        client.api.transport.operation_timeout = PATIENCE_SECONDS  # or it would wait for ever
        table = client.search(*query, attrs.Provider("SDAC"))
    if table.errors:
        raise ConnectionError(repr(table.errors[0]))
    return [_vso_frame(instrument, row) for row in table]


def _vso_frame(instrument: str, row: Any) -> Frame:
    return {
        "instrument": instrument,
        "time": row["Start Time"].isot,
        "archive": "sdac",
        "path": str(row["fileid"]).lstrip("/"),
    }


def search_mdi(start: datetime, end: datetime) -> list[Frame]:
    """MDI's 96-minute magnetograms, as segment files, which need no registration."""
    records = f"mdi.fd_M_96m_lev182[{start:%Y.%m.%d_%H:%M}_TAI-{end:%Y.%m.%d_%H:%M}_TAI]"
    keywords, segments = drms.Client().query(records, key=MDI_KEYWORDS, seg="data")
    frames = []
    for header, path in zip(keywords.to_dict("records"), segments.get("data", []), strict=True):
        has_image = path.startswith("/") and header["T_OBS"][:1].isdigit()
        if has_image:
            frames.append(_mdi_frame(header, path))
    return frames


def _mdi_frame(header: dict[str, Any], path: str) -> Frame:
    """A segment file lacks the keywords, so those are kept from the query."""
    whole_seconds = header["T_OBS"][: len("2003.11.10_00:00:00")]
    time = datetime.strptime(whole_seconds, "%Y.%m.%d_%H:%M:%S") - TAI_MINUS_UTC
    known = {key: value for key, value in header.items() if not _is_nan(value)}
    return {
        "instrument": "mdi",
        "time": time.isoformat(),
        "archive": "jsoc",
        "path": path.lstrip("/"),
        "keywords": {"INSTRUME": "MDI", **known},
    }


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


SEARCHES = {"eit": search_eit, "c2": search_c2, "mdi": search_mdi}
