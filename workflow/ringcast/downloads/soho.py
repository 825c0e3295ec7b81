"""Searching the archives for SoHO frames: EIT and LASCO through the VSO, MDI at JSOC."""

import logging
import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from time import sleep
from typing import Any

import astropy.units as u
import drms
import pandas as pd
from sunpy.net import attrs
from sunpy.net.vso import VSOClient
from sunpy.util.exceptions import SunpyConnectionWarning, SunpyUserWarning

from ringcast.downloads.manifest import announce
from ringcast.downloads.transport import Outage

Frame = dict[str, Any]
PER_QUERY = timedelta(days=10)  # keeps an answer far below the VSO's limit of 10,000 records
TIMEOUT_SECONDS = 300
DAY_WITH_FRAMES = datetime(2003, 11, 10)
MDI_KEYWORDS = ["T_OBS", "CROTA2", "CRPIX1", "CRPIX2", "QUALITY", "BUNIT", "MISSVALS"]
BAD_TIME = "with a time that cannot be read"
TAI_MINUS_UTC = timedelta(seconds=32)  # 30 to 34 s over MDI's life; the frame's own time is exact

log = logging.getLogger(__name__)


class Found(list[Frame]):
    """The frames to use, and how many records were left out for each reason."""

    def __init__(self) -> None:
        super().__init__()
        self.left_out: Counter[str] = Counter()

    def __str__(self) -> str:
        records = len(self) + self.left_out.total()
        reasons = [f"{count} {reason}" for reason, count in self.left_out.items() if count]
        counts = f"{records} records found, {len(self)} usable"
        return f"{counts}; left out: {', '.join(reasons)}" if reasons else counts


def find_frames(
    start: datetime,
    end: datetime,
    instruments: Iterable[str] = ("eit", "c2", "mdi"),
    retries: int = 0,
    backoff: float = 0,
) -> list[Frame]:
    """List these instruments' frames, each with its time, archive and path."""
    frames: list[Frame] = []
    for instrument in instruments:
        total = Found()
        first = start
        while first < end:
            found = _retried(instrument, first, min(first + PER_QUERY, end), retries, backoff)
            total.extend(found)
            total.left_out += found.left_out
            first += PER_QUERY
        is_news = not total or total.left_out[BAD_TIME]
        say = announce if is_news else log.info
        say(f"SoHO {instrument.upper()} from {start:%Y-%m-%d} to {end:%Y-%m-%d}: {total}.")
        frames += total
    return frames


def _retried(
    instrument: str, start: datetime, end: datetime, retries: int, backoff: float
) -> Found:
    for attempt in range(retries + 1):
        sleep(backoff * (2**attempt - 1))
        try:
            return _confirmed(SEARCHES[instrument], start, end)
        except Exception as error:  # sunpy, zeep and drms each have their own
            cause = error
            log.warning("Search for %s from %s: %s", instrument, start, error)
    raise Outage(
        f"The SoHO image search ({instrument.upper()}) failed from {start:%Y-%m-%d}: {cause}\n"
        "Run the same command again later. Without a network, use `--config images=DIR` "
        "or `--config skip=dst_soho`, or try `./run demo`."
    ) from cause


def _confirmed(
    search: Callable[[datetime, datetime], Found], start: datetime, end: datetime
) -> Found:
    """Search, and believe an empty result only if a known day has frames. It may be an outage."""
    found = search(start, end)
    if not found:
        known_day = search(DAY_WITH_FRAMES, DAY_WITH_FRAMES + timedelta(days=1))
        if not known_day:
            raise ConnectionError(
                f"it has no frames ({found}), nor on a day that has ({known_day})"
            )
    return found


def search_eit(start: datetime, end: datetime) -> Found:
    """Find EIT's level-0 frames at 195 Å."""
    product = (attrs.Instrument("EIT"), attrs.Wavelength(195 * u.AA))
    return _search_vso("eit", "/lz/", attrs.Time(start, end), *product)


def search_c2(start: datetime, end: datetime) -> Found:
    """Find LASCO C2's level-0.5 frames, through any filter."""
    product = (attrs.Instrument("LASCO"), attrs.Detector("C2"))
    return _search_vso("c2", "/level_05/", attrs.Time(start, end), *product)


class TolerantClient(VSOClient):  # type: ignore[misc]
    """A VSO client that skips records with unreadable times, where sunpy's loses them all."""

    bad_times = 0

    def merge(self, queryresponses: list[Any]) -> Any:
        """Drop those records, in sunpy's last step before it makes a table of them."""
        answer = super().merge(queryresponses)
        for provider in answer.provideritem:
            if provider.record:
                records = provider.record.recorditem
                provider.record.recorditem = list(filter(_has_times, records))
                self.bad_times += len(records) - len(provider.record.recorditem)
        return answer


def _has_times(record: Any) -> bool:
    if not (record.time and record.time.start):
        return False
    times = [record.time.start, record.time.end or record.time.start]
    return not any(pd.isna(pd.to_datetime(time, errors="coerce")) for time in times)


def _search_vso(instrument: str, raw_folder: str, *query: Any) -> Found:
    """Search the VSO directly, since Fido drops an empty table together with its errors."""
    with warnings.catch_warnings():
        # A provider that is down gives only a warning. One VSO mirror being down does no harm.
        warnings.simplefilter("error", SunpyUserWarning)
        warnings.simplefilter("default", SunpyConnectionWarning)
        client = TolerantClient()
        client.api.transport.operation_timeout = TIMEOUT_SECONDS  # or it would wait for ever
        table = client.search(*query, attrs.Provider("SDAC"))
    if table.errors:
        raise ConnectionError(repr(table.errors[0]))
    found = Found()
    found.left_out[BAD_TIME] = client.bad_times
    for row in table:
        if raw_folder in str(row["fileid"]):
            found.append(_vso_frame(instrument, row))
        else:  # an exposure is often listed at level 1 too
            found.left_out[f"of level 1, or otherwise not in {raw_folder}"] += 1
    return found


def _vso_frame(instrument: str, row: Any) -> Frame:
    return {
        "instrument": instrument,
        "time": row["Start Time"].isot,
        "archive": "sdac",
        "path": str(row["fileid"]).lstrip("/"),
    }


def search_mdi(start: datetime, end: datetime) -> Found:
    """Find MDI's 96-minute magnetograms, as segment files, which need no registration."""
    records = f"mdi.fd_M_96m_lev182[{start:%Y.%m.%d_%H:%M}_TAI-{end:%Y.%m.%d_%H:%M}_TAI]"
    keywords, segments = drms.Client().query(records, key=MDI_KEYWORDS, seg="data")
    found = Found()
    for header, path in zip(keywords.to_dict("records"), segments.get("data", []), strict=True):
        if not str(path).startswith("/"):
            found.left_out[f"without an image ({path})"] += 1
            continue
        try:
            found.append(_mdi_frame(header, path))
        except ValueError:
            found.left_out[BAD_TIME] += 1
    return found


def _mdi_frame(header: dict[str, Any], path: str) -> Frame:
    """Describe a frame with the query's keywords, which a segment file lacks."""
    whole_seconds = str(header["T_OBS"])[: len("2003.11.10_00:00:00")]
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
