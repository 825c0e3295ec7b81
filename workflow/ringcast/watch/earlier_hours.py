"""The hours of past solar rotations for a watcher's outlook: its own, and others fetched once."""

import logging
from datetime import timedelta

import pandas as pd

from ringcast.downloads.live_source import LiveOutage
from ringcast.forecasting.days_ahead.past_rotations import (
    COLUMNS,
    HISTORY,
    NO_HOURS,
    SOURCES,
    past_rotations,
)
from ringcast.targets import TARGETS
from ringcast.watch.collect import WEEK_SPANS, WIND
from ringcast.watch.store import Store, text_of
from ringcast.watch.track_record import valid_values
from ringcast.watch.watched_models import LIVE_INDICES

NAMES = SOURCES["kp"]  # which include those of Dst
RETRY_AFTER = timedelta(days=1)

log = logging.getLogger(__name__)


def fetch_once(store: Store, services: dict[str, str], now: pd.Timestamp) -> None:
    """Fetch from each source, and again only after a failure, or an absence of over a week."""
    was_away = now - pd.Timestamp(store.recall("outlook made")) > WEEK_SPANS
    for name in filter(services.get, NAMES):
        asked = pd.Timestamp(store.recall(f"{name} asked"))
        is_needed = was_away or store.recall(f"hours of {name}") is None
        if not is_needed or -RETRY_AFTER < now - asked < RETRY_AFTER:
            continue
        with store.connection:  # first, so that no failure makes it ask more often
            store.remember(f"{name} asked", text_of(now))
        try:
            hours = past_rotations(name, services[name], now)
        except LiveOutage as outage:
            log.warning("%s", outage)
            continue
        content = dict(zip(map(text_of, hours.index), hours.to_numpy().tolist(), strict=True))
        with store.connection:
            store.remember(f"hours of {name}", content)


def earlier_hours(store: Store, until: pd.Timestamp, now: pd.Timestamp) -> pd.DataFrame:
    """Give hourly rows: the record's own before `until`, and where it has none, those fetched."""
    since = now - HISTORY
    own = [store.hourly_means(table, since, until) for table in WIND]
    own += [valid_values(store, TARGETS[key], since, until).to_frame() for key in LIVE_INDICES]
    hours = NO_HOURS
    for each in [*own, *(_fetched(store, name) for name in NAMES)]:
        hours = hours.combine_first(each.filter(COLUMNS))
    return hours[since:now]


def _fetched(store: Store, name: str) -> pd.DataFrame:
    content = store.recall(f"hours of {name}") or {}
    times = pd.DatetimeIndex(list(content)).as_unit("ns")
    return pd.DataFrame(list(content.values()), times, COLUMNS, float)
