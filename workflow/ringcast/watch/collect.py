"""From the feed into the store, with as few requests as will do."""

import hashlib
import logging
from datetime import timedelta
from email.utils import parsedate_tz
from importlib.metadata import version

import pandas as pd

from ringcast.archives.transport import Archive, Outage
from ringcast.errors import RingcastError
from ringcast.forecasting.live import DST, FIELD, PLASMA, STALE, WEEK, read_answer
from ringcast.formats.agencies.noaa import Answer
from ringcast.watch.store import QUANTITIES, Store, text_of

TABLES = {FIELD: ["field"], PLASMA: ["plasma"], DST: ["dst"], WEEK: ["field", "plasma"]}
FILE_NAMES = {FIELD: "field", PLASMA: "plasma", DST: "Dst", WEEK: "week of wind"}
TIMEOUT_SECONDS = 15
CLOCK_ERROR = timedelta(minutes=10)  # a row that is further in the future is a fault
WEEK_SPANS = timedelta(days=7)
SHORTEST_GAP = timedelta(minutes=15)
ASK_AGAIN_AFTER = timedelta(hours=1)  # for the week's file, while the newest wind is lacking
# Validators lapse, so that a wrong date on one answer cannot hide all later ones.
VALIDATORS_LAST = timedelta(hours=6)

log = logging.getLogger(__name__)


def open_feed(address: str) -> Archive:
    """Without retries: the next round is the retry."""
    feed = Archive("NOAA SWPC", address, retries=0, backoff=0, timeout=TIMEOUT_SECONDS)
    feed.session.headers["User-Agent"] = f"ringcast/{version('ringcast')}"
    return feed


def collect(feed: Archive, store: Store, now: pd.Timestamp) -> dict[str, str]:
    """Store what is new. Returns a sentence for each file that failed, by its path."""
    failures = {}
    for path in TABLES:
        if path == WEEK and not _has_gap_to_fill(store, now):
            continue
        try:
            _collect_file(feed, store, path, now)
        except Outage as outage:
            # The page is public, so only the log has the address.
            log.warning("%s%s: %s", feed.address, path, outage.cause)
            failures[path] = f"The feed did not deliver its {FILE_NAMES[path]}."
        except RingcastError as error:
            log.warning("%s", error)
            failures[path] = f"The feed's {FILE_NAMES[path]} could not be used: {error}"
    return failures


def _collect_file(feed: Archive, store: Store, path: str, now: pd.Timestamp) -> None:
    key = f"{path} at {hashlib.sha256(feed.address.encode()).hexdigest()[:8]}"
    last = store.recall(key)
    is_recent = last and now - pd.Timestamp(last["seen"]) < VALIDATORS_LAST
    old_validators = last["validators"] if is_recent else {}
    changed = feed.fetch_if_changed(path, old_validators)
    with store.connection:
        if path == WEEK:
            store.remember("week asked for", text_of(now))
        if changed is None:
            return
        content, validators = changed
        answer = read_answer(path, content)
        is_old_copy = _is_earlier(validators, old_validators)
        for table in TABLES[path]:
            _add_news(store, table, answer, now, gaps_only=path == WEEK or is_old_copy)
        if not is_old_copy:
            store.remember(key, {"seen": text_of(now), "validators": validators})


def _is_earlier(validators: dict[str, str], others: dict[str, str]) -> bool:
    """Whether a cache has sent an older copy than the one before."""
    modified = parsedate_tz(validators.get("Last-Modified"))
    before = parsedate_tz(others.get("Last-Modified"))
    return bool(modified and before and modified[:6] < before[:6])


def _add_news(store: Store, table: str, answer: Answer, now: pd.Timestamp, gaps_only: bool) -> None:
    """Add the rows that have a value which the store lacks, or holds in another version."""
    offered = answer.reading.records.reindex(columns=QUANTITIES[table]).astype(float)
    if offered.index[0] > now + CLOCK_ERROR:
        raise RingcastError("All its rows are from the future. Is this machine's clock right?")
    offered = offered[: now + CLOCK_ERROR]
    held = store.measurements(table, offered.index[0])
    ends_early = len(held) > 0 and offered.index[-1] < held.index[-1]  # as an older copy does
    held = held.reindex(offered.index)
    if gaps_only or ends_early:
        offered = offered.where(held.isna())
    is_news = (offered.notna() & (offered != held)).any(axis=1)
    rows = offered[is_news].assign(seen=now)
    if table != "dst":
        rows["spacecraft"] = answer.spacecraft.reindex(rows.index)
    store.add(table, rows.reset_index())


def _has_gap_to_fill(store: Store, now: pd.Timestamp) -> bool:
    """A gap that the week's file could not fill is not asked about again."""
    asked = pd.Timestamp(store.recall("week asked for"))
    if pd.isna(asked):
        return True
    start = now - WEEK_SPANS
    for table in TABLES[WEEK]:
        times = store.table(f"SELECT time FROM {table} WHERE time > ? ORDER BY time", start)["time"]
        before = times.shift(fill_value=start)
        gap_ends = times[times - before > SHORTEST_GAP]
        has_stopped = times.empty or now - times.iloc[-1] > STALE
        if (gap_ends > asked).any() or (has_stopped and now - asked >= ASK_AGAIN_AFTER):
            return True
    return False
