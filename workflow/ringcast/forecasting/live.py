"""NOAA SWPC's real-time solar wind, quick-look Dst and estimated Kp."""

import time
from collections.abc import Container
from datetime import timedelta
from functools import partial

import pandas as pd

from ringcast.downloads.live_source import EMPTY, LiveOutage, LiveSource, Reply, is_empty
from ringcast.downloads.noaa import fallback_address
from ringcast.errors import RingcastError
from ringcast.forecasting.request import utc_now
from ringcast.formats.agencies.noaa_feed import Answer, read_feed
from ringcast.formats.reading import Measurements, Reading

FIELD = "json/rtsw/rtsw_mag_1m.json"  # the last 24 h
PLASMA = "json/rtsw/rtsw_wind_1m.json"
WEEK = "products/geospace/propagated-solar-wind.json"
DST = "products/kyoto-dst.json"
KP = "products/noaa-planetary-k-index.json"
INDEX_FILES = {"dst": DST, "kp": KP}
FILE_NAMES = {FIELD: "IMF", PLASMA: "plasma", DST: "Dst", KP: "Kp", WEEK: "week of solar wind"}
STALE = timedelta(minutes=30)
PAUSES_SECONDS = (0.3, 0.9)  # before each retry


def open_feed(address: str) -> LiveSource:
    return LiveSource(address, fallback_address(address))


def read_live(address: str, indices: Container[str] = ("dst",)) -> tuple[list[Reading], list[str]]:
    """Read the solar wind at L1 and these indices, with warnings on what is missing or stale."""
    index_files = [path for name, path in INDEX_FILES.items() if name in indices]
    feed = open_feed(address)
    now = utc_now()
    readings = {}
    failures = []
    notes: list[str] = []
    with feed.session:
        for path in (FIELD, PLASMA, WEEK, *index_files):
            try:
                answer = _with_retries(feed, path, now)
            except LiveOutage as outage:
                failures.append(str(outage))
                continue
            readings[path] = answer.reading
            notes += filter(None, [answer.change_of_spacecraft, note_on(path, answer)])
    notes = failures + notes
    bz = Measurements(list(readings.values())).values_of("bz").dropna()
    if bz.empty:
        cause = notes[0] if notes else f"The feed at {feed.address} has no Bz."
        raise RingcastError(
            f"{cause}\nTry again later, set another address with --address, or name saved files."
        )
    age = now - bz.index.max()
    if age > STALE:
        hours = age / timedelta(hours=1)
        notes.append(f"The feed is stale: its newest IMF value is {hours:.1f} h old.")
    if DST in readings:
        notes.append(
            "Quick-look Dst can be off by tens of nT. The forecast then has that error too."
        )
    if KP in readings:
        notes.append("The live Kp is NOAA's estimate, which can differ from GFZ's final Kp.")
    return list(readings.values()), notes


def _with_retries(feed: LiveSource, path: str, now: pd.Timestamp) -> Answer:
    """Read a file, retrying within one deadline unless the service asks for a pause."""
    deadline = time.monotonic() + feed.seconds
    parse = partial(read_answer, feed, path, now=now)
    for pause in PAUSES_SECONDS:
        try:
            return feed.read(path, parse, deadline=deadline)
        except LiveOutage as outage:
            if outage.wait or time.monotonic() + 2 * pause > deadline:
                raise
        time.sleep(pause)
    return feed.read(path, parse, deadline=deadline)


def read_answer(feed: LiveSource, path: str, reply: Reply, now: pd.Timestamp) -> Answer:
    """Parse a reply, or raise `LiveOutage` if nothing in it can be used."""
    if is_empty(reply):
        raise feed.outage(path, EMPTY)
    try:
        return read_feed(path, reply.content, now)
    except RingcastError as error:
        raise feed.outage(path, str(error)) from error


def note_on(path: str, answer: Answer) -> str | None:
    """Say what was left out of the file, and what was taken from other spacecraft."""
    name = FILE_NAMES[path]
    sentences = []
    if answer.left_out:
        sentences.append(f"Left out of the feed's {name}: {'; '.join(answer.left_out)}.")
    if len(answer.stand_ins):
        others = " and ".join(answer.spacecraft.reindex(answer.stand_ins).dropna().unique())
        minutes = len(answer.stand_ins)
        sentences.append(f"{minutes} min of the {name} are from {others or 'other spacecraft'}.")
    return " ".join(sentences) or None
