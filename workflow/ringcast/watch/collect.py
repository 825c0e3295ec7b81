"""Copying the live feed into the store, with as few requests as possible."""

import hashlib
import logging
from datetime import timedelta
from email.utils import parsedate_tz
from http import HTTPStatus
from typing import Any

import pandas as pd

from ringcast.downloads.live_source import LONGEST_WAIT, LiveOutage, LiveSource, Reply
from ringcast.forecasting.live import (
    DST,
    FIELD,
    FILE_NAMES,
    KP,
    PLASMA,
    STALE,
    WEEK,
    note_on,
    read_answer,
)
from ringcast.formats.agencies.noaa_feed import CLOCK_ERROR, Answer
from ringcast.watch.store import QUANTITIES, Store, text_of
from ringcast.watch.track_record import WITHDRAWN, note_invalid

TABLES = {FIELD: ["field"], PLASMA: ["plasma"], DST: ["dst"], KP: ["kp"], WEEK: ["field", "plasma"]}
WIND = {"field": "bz", "plasma": "speed"}  # by table, the quantity whose lack is a gap
CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}  # by validator
WEEK_SPANS = timedelta(days=7)
SHORTEST_GAP = timedelta(minutes=15)
ASK_AGAIN_AFTER = timedelta(hours=1)  # for the week's file, while the newest solar wind is lacking
# Validators lapse, so that a wrong date on one answer cannot hide all later ones.
VALIDATORS_LAST = timedelta(hours=6)

log = logging.getLogger(__name__)


def collect(feed: LiveSource, store: Store, now: pd.Timestamp) -> dict[str, str]:
    """Store what is new. Return a sentence for each file that failed, by its path."""
    failures = {}
    for path in TABLES:
        if path == WEEK and not _has_gap_to_fill(store, now):
            continue
        key = f"failure of {_key(feed, path)}"
        earlier = store.recall(key)
        failure = _try_file(feed, store, path, earlier, now)
        if failure != earlier:
            with store.connection:
                store.remember(key, failure)
        if failure:
            failures[path] = _in_words(path, failure, now)
    return failures


def _try_file(
    feed: LiveSource, store: Store, path: str, earlier: dict[str, str] | None, now: pd.Timestamp
) -> dict[str, str] | None:
    """Collect a file, and return its failure, if any. During a pause, that is the earlier one."""
    if earlier and pd.Timestamp(earlier["tried"]) > now:  # the clock was wrong
        earlier = None
    if earlier and now < pd.Timestamp(earlier["next try"]):
        return earlier
    try:
        _collect_file(feed, store, path, now)
    except LiveOutage as outage:
        log.warning("%s", outage)  # the page is public, so only the log has the address
        return _failure(outage, earlier, now)
    return None


def feed_warnings(feed: LiveSource, store: Store, name: str) -> list[str]:
    """List the "note" or the "change of spacecraft" that each file had when it last changed."""
    answers = [store.recall(_key(feed, path)) or {} for path in (FIELD, PLASMA, DST, KP)]
    return [answer[name] for answer in answers if answer.get(name)]


def _key(feed: LiveSource, path: str) -> str:
    return f"{path} at {hashlib.sha256(feed.address.encode()).hexdigest()[:8]}"


def _failure(
    outage: LiveOutage, earlier: dict[str, str] | None, now: pd.Timestamp
) -> dict[str, str]:
    return {
        "since": earlier["since"] if earlier else text_of(now),
        "tried": text_of(now),
        "next try": text_of(now + (outage.wait or timedelta(0))),
        "cause": outage.cause,
    }


def _in_words(path: str, failure: dict[str, str], now: pd.Timestamp) -> str:
    since = pd.Timestamp(failure["since"])
    day = "" if since.date() == now.date() else f" on {since.day} {since:%b}"
    name = FILE_NAMES[path]
    return (
        f"The feed has not delivered its {name} since {since:%H:%M} UTC{day}: {failure['cause']}."
    )


def _collect_file(feed: LiveSource, store: Store, path: str, now: pd.Timestamp) -> None:
    last = store.recall(_key(feed, path))
    is_recent = last and timedelta(0) <= now - pd.Timestamp(last["seen"]) < VALIDATORS_LAST
    old_validators = last["validators"] if is_recent else {}
    conditions = {CONDITIONS[name]: value for name, value in old_validators.items()}
    pause = f"pause of {_key(feed, path)}"  # which the service asked for, while the spare serves
    is_paused = now < pd.Timestamp(store.recall(pause)) <= now + LONGEST_WAIT

    def parse(reply: Reply) -> tuple[Reply, Answer | None]:
        is_unchanged = reply.status == HTTPStatus.NOT_MODIFIED
        return reply, None if is_unchanged else read_answer(feed, path, reply, now)

    reply, answer = feed.read(path, parse, conditions, fallback_only=is_paused)
    with store.connection:
        if path == WEEK:
            store.remember("week asked for", text_of(now))
        if reply.wait:
            store.remember(pause, text_of(now + reply.wait))
        if answer is None:
            return
        validators = {name: reply.headers[name] for name in CONDITIONS if name in reply.headers}
        is_old_copy = _is_earlier(validators, old_validators)
        for table in TABLES[path]:
            _add_new(store, table, answer, now, gaps_only=path == WEEK or is_old_copy)
        if path == DST and not is_old_copy:
            _note_withdrawn(store, answer)
        if not is_old_copy:
            store.remember(_key(feed, path), _to_remember(path, answer, validators, now))


def _note_withdrawn(store: Store, answer: Answer) -> None:
    """Record the hours of Dst that the feed once had, and now lacks between others."""
    offered = answer.reading.records.reindex(columns=["dst"]).dropna().index
    if len(offered):
        held = store.measurements("dst", offered[0], offered[-1]).index
        note_invalid(store, WITHDRAWN, held.difference(offered), offered[0])


def _to_remember(
    path: str, answer: Answer, validators: dict[str, str], now: pd.Timestamp
) -> dict[str, Any]:
    return {
        "seen": text_of(now),
        # Rows from the future may be valid ones, which a slow clock must come back for.
        "validators": {} if answer.has_future_rows else validators,
        "note": note_on(path, answer),
        "change of spacecraft": answer.change_of_spacecraft,
    }


def _is_earlier(validators: dict[str, str], others: dict[str, str]) -> bool:
    """Whether a cache has sent an older copy than the one before."""
    modified = parsedate_tz(validators.get("Last-Modified"))
    before = parsedate_tz(others.get("Last-Modified"))
    return bool(modified and before and modified[:6] < before[:6])


def _add_new(store: Store, table: str, answer: Answer, now: pd.Timestamp, gaps_only: bool) -> None:
    """Add the rows that have a value which the store lacks, or holds in another version."""
    offered = answer.reading.records.reindex(columns=QUANTITIES[table]).astype(float)
    held = store.measurements(table, offered.index[0], now + CLOCK_ERROR)
    ends_early = len(held) > 0 and offered.index[-1] < held.index[-1]  # as an older copy does
    held = held.reindex(offered.index)
    for_gaps_only = offered.index if gaps_only or ends_early else answer.stand_ins
    offered.loc[for_gaps_only] = offered.where(held.isna())
    is_new = (offered.notna() & (offered != held)).any(axis=1)
    rows = offered[is_new].assign(seen=now)
    if table in WIND:
        rows["spacecraft"] = answer.spacecraft.reindex(rows.index)
    store.add(table, rows.reset_index())


def _has_gap_to_fill(store: Store, now: pd.Timestamp) -> bool:
    """Whether to fetch the week's file. A gap that it could not fill is not asked about again."""
    asked = pd.Timestamp(store.recall("week asked for"))
    if pd.isna(asked) or asked > now:  # the latter after the clock was wrong
        return True
    start = now - WEEK_SPANS
    for table, quantity in WIND.items():
        measured = f"SELECT time FROM {table} WHERE time BETWEEN ? AND ? AND {quantity} NOT NULL"
        times = store.table(f"{measured} ORDER BY time", start, now)["time"]
        before = times.shift(fill_value=start)
        gap_ends = times[times - before > SHORTEST_GAP]
        has_stopped = times.empty or now - times.iloc[-1] > STALE
        if (gap_ends > asked).any() or (has_stopped and now - asked >= ASK_AGAIN_AFTER):
            return True
    return False
