"""The watcher's three-day outlooks: asking DONKI, and keeping the CMEs and each outlook."""

import json
import logging
from contextlib import suppress
from datetime import timedelta
from typing import Any

import pandas as pd

from ringcast.downloads.live_source import LiveOutage, LiveSource
from ringcast.errors import RingcastError
from ringcast.feed.clock import stamp
from ringcast.forecasting.days_ahead.cme_list import as_records
from ringcast.forecasting.days_ahead.issuing import Outlook, issue_outlook
from ringcast.forecasting.days_ahead.live import Record, recent_cmes
from ringcast.forecasting.request import Request
from ringcast.formats.donki import analyses_of
from ringcast.methods.outlook.ringcast_three_days import RingcastThreeDays
from ringcast.targets import Target
from ringcast.watch.arrivals import utc
from ringcast.watch.earlier_hours import earlier_hours, fetch_once
from ringcast.watch.forecasts import measurements_since
from ringcast.watch.newest import Newest, by_level
from ringcast.watch.store import OUTLOOK_TABLES, Store, text_of
from ringcast.watch.track_record import outlook_record

EVERY = timedelta(hours=1)  # between requests to DONKI, and between outlooks
ANSWER_LASTS = timedelta(hours=3)  # if later requests fail
CURRENT_FOR = timedelta(hours=12)  # an older outlook is not shown
BY_THE_MINUTE = timedelta(days=9)  # of the record; hourly means serve for what is older
STATES = {"dst": "outlook", "kp": "kp outlook"}  # their names in the record's state

log = logging.getLogger(__name__)


def renew_outlooks(
    store: Store,
    donki: LiveSource | None,
    services: dict[str, str],
    models: list[RingcastThreeDays],
    next_hours: dict[str, Newest],
    now: pd.Timestamp,
) -> bool:
    """Issue the outlooks if they are due, from the newest available CMEs. Return whether it did."""
    if not _is_due(store, "outlook made", now):
        return False
    if donki and _is_due(store, "donki asked", now, _donki_pause(store)):
        _collect(store, donki, now)
    fetch_once(store, services, now)
    records, notes = _current_cmes(store, donki is not None, now)
    data = measurements_since(store, now - BY_THE_MINUTE, now)
    earlier = earlier_hours(store, now - BY_THE_MINUTE, now)
    outlooks = []
    for model in models:
        with suppress(RingcastError):  # the page already says which data are lacking
            analyses = analyses_of(records, "DONKI")
            request = Request(live=True, now=now)
            outlooks.append(issue_outlook(data, analyses, model, request, earlier))
    with store.connection:
        for outlook in outlooks:
            _keep(store, outlook, notes, next_hours.get(outlook.index.key), now)
            store.remember("outlook made", text_of(now))
    return bool(outlooks)


def _keep(
    store: Store, outlook: Outlook, notes: list[str], next_hours: Newest | None, now: pd.Timestamp
) -> None:
    """Record an outlook as it is shown, and remember it as the model gave it."""
    index = outlook.index
    content = _as_json(outlook, notes + outlook.notes)
    shown = [
        {"day": day["day"], "level": float(level), "probability": probability}
        for day in (as_shown(content, next_hours, index) if next_hours else content)["days"]
        for level, probability in day["chances"].items()
    ]
    about = {"issued": outlook.issued, "made": now, "with_cmes": outlook.with_cmes}
    store.add(OUTLOOK_TABLES[index.key], pd.DataFrame(shown).assign(**about))
    content["track_record"] = outlook_record(store, outlook, now).to_dict("records")
    store.remember(STATES[index.key], content)


def newest_outlooks(store: Store, now: pd.Timestamp) -> dict[str, dict[str, Any]]:
    """Read each index's current outlook, if there is one, as the model gave it."""
    stored = {index: store.recall(name) for index, name in STATES.items()}
    return {
        index: outlook
        for index, outlook in stored.items()
        if outlook and abs(now - utc(outlook["issued"])) <= CURRENT_FOR
    }


def as_shown(outlook: dict[str, Any], next_hours: Newest, index: Target) -> dict[str, Any]:
    """Raise day 1 to the probability for the next hours, which lie in it and have newer data.

    Each day lists the levels that were raised, as `from_forecast`.
    """
    first, *later = (day | {"from_forecast": []} for day in outlook["days"])
    if not index.is_ring_current:  # the block in progress at the issue is no part of day 1
        next_hours = next_hours.without(next_hours.rows["valid"] < utc(first["start"]))
    floors = by_level(next_hours.cumulative.max().dropna())
    raised = [level for level, own in first["chances"].items() if floors.get(level, 0) > own]
    shown = first["chances"] | {level: floors[level] for level in raised}
    return outlook | {"days": [first | {"chances": shown, "from_forecast": raised}, *later]}


def _is_due(store: Store, name: str, now: pd.Timestamp, pause: timedelta = EVERY) -> bool:
    """Whether the pause is over, or the last time lies far ahead because the clock was wrong."""
    last = store.recall(name)
    return last is None or not -EVERY < now - pd.Timestamp(last) < pause


def _donki_pause(store: Store) -> timedelta:
    return max(EVERY, timedelta(seconds=store.recall("donki asks for seconds") or 0))


def _collect(store: Store, donki: LiveSource, now: pd.Timestamp) -> None:
    with store.connection:  # first, so that no failure makes it ask more often
        store.remember("donki asked", text_of(now))
        store.remember("donki asks for seconds", None)
    try:
        records = recent_cmes(donki, now)
    except LiveOutage as outage:
        log.warning("%s: %s", donki.address, outage.cause)
        with store.connection:
            store.remember("donki asks for seconds", outage.wait and outage.wait.total_seconds())
        return
    with store.connection:
        rows = [_keep_version(store, record, now) for record in records]
        store.remember("donki answer", {"seen": text_of(now), "rows": rows})


def _keep_version(store: Store, record: Record, now: pd.Timestamp) -> int:
    """Store this version of a CME, since DONKI serves only the latest, and return its row id."""
    content = json.dumps(record, sort_keys=True)
    name = json.dumps(record.get("activityID") or record["startTime"]).strip('"')
    find = "SELECT rowid FROM cmes WHERE cme = ? AND content = ?"
    if store.value(find, name, content) is None:
        store.execute("INSERT INTO cmes VALUES (?, ?, ?)", name, now, content)
    return store.value(find, name, content)


def _current_cmes(
    store: Store, is_asked: bool, now: pd.Timestamp
) -> tuple[list[Record], list[str]]:
    """Give the CMEs of DONKI's last answer unless it is too old, and a warning if it is not new."""
    if not is_asked:
        return [], ["DONKI is not asked: with --address, it needs --donki-address."]
    answer = store.recall("donki answer")
    if answer is None:
        return [], ["DONKI, the record of CMEs, is down. It has not answered yet."]
    seen = pd.Timestamp(answer["seen"])
    notes = []
    if seen < pd.Timestamp(store.recall("donki asked")):
        notes.append(f"DONKI, the record of CMEs, is down. It last answered {seen:%Y-%m-%d %H:%M}.")
    if abs(now - seen) > ANSWER_LASTS:
        return [], notes
    find = "SELECT content FROM cmes WHERE rowid = ?"
    return [json.loads(store.value(find, row)) for row in answer["rows"]], notes


def _as_json(outlook: Outlook, notes: list[str]) -> dict[str, Any]:
    days = [
        {
            "day": day,
            "start": stamp(outlook.start_of(day)),
            "chances": by_level(probabilities),
        }
        for day, probabilities in outlook.newest().iterrows()
    ]
    if "alarm" in outlook.table:
        for day in days:
            alarms = outlook.newest("alarm").loc[day["day"]]
            day["alarms"] = [f"{level:g}" for level in alarms.index[alarms]]
            day["forecast"] = round(outlook.newest("forecast").loc[day["day"]].iloc[0], 2)
    return {
        "issued": stamp(outlook.issued),
        "days": days,
        "usual": by_level(outlook.climatology),
        "with_cmes": outlook.with_cmes,
        "cmes": as_records(outlook.cmes),
        "notes": notes,
    }
