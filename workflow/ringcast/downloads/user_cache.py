"""The downloads of the commands, which are kept in the user's cache folder."""

import hashlib
import os
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path, PurePosixPath

import pandas as pd
from platformdirs import user_cache_path

from ringcast.downloads.addresses import archive_addresses, as_url
from ringcast.downloads.download import record_path
from ringcast.downloads.local import local_path
from ringcast.downloads.opening import open_archives
from ringcast.downloads.products import LONGEST_LAG, PRODUCTS, each_day
from ringcast.downloads.store import Reader, Store
from ringcast.downloads.transport import Outage
from ringcast.errors import RingcastError
from ringcast.storage.files import SIMULATED_MARKER

RETRIES = 2  # fewer than in the workflow, since somebody is waiting
BACKOFF_SECONDS = 1
TIMEOUT_SECONDS = 20
ESSENTIAL = ["bz", "dst", "kp", "symh"]  # a file is incomplete until these reach the last day


class UserCache:
    """The archives' files. A copy is used without asking the archive, once it cannot change.

    Each mirror has a folder of its own, so its files never stand in for another's. `say` is told
    of each download before it starts, and `notes` collects what went wrong.
    """

    def __init__(
        self,
        mirror: str | None,
        reader: Callable[[str], Reader],
        say: Callable[[str], None] = lambda text: None,
    ):
        mirror = mirror or os.environ.get("RINGCAST_MIRROR")
        if mirror and "://" in mirror and ("?" in mirror or "@" in mirror):
            raise RingcastError(
                "The mirror's address is stored, so it must hold no key or password."
            )
        self.mirror = as_url(mirror) if mirror else None
        name = hashlib.sha256(self.mirror.encode()).hexdigest()[:12] if self.mirror else ""
        self.folder = user_cache_path("ringcast") / (f"mirror-{name}" if name else "archives")
        addresses = archive_addresses(mirror)
        self.archives = open_archives(addresses, RETRIES, BACKOFF_SECONDS, TIMEOUT_SECONDS)
        self.reader = reader
        self.say = say
        self.notes: list[str] = []
        self.outages: dict[str, str] = {}  # the cause, by archive. None is asked twice

    @property
    def is_simulated(self) -> bool:
        """Whether the mirror's folder says that its data are simulated."""
        folder = local_path(self.mirror or "")
        if folder and (folder / SIMULATED_MARKER).exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / SIMULATED_MARKER).touch()  # for when the mirror is gone
        elif folder and folder.is_dir():
            (self.folder / SIMULATED_MARKER).unlink(missing_ok=True)
        return (self.folder / SIMULATED_MARKER).exists()

    def files(self, product: str, first: date, last: date) -> dict[str, Path | None]:
        """Fetch a product's files for these days, by their path in the archive. None is a gap."""
        described = PRODUCTS[product]
        first = first if self.mirror else max(first, described.covers_from)
        days = each_day(first, min(last, date.today()))
        last_days = {day.strftime(described.path): day for day in days}
        store = Store(product, self.archives, self.folder, self.reader)
        found = {pattern: store.held_file(pattern) for pattern in last_days}
        due = [each for each in found if not _is_final(store, each, found[each], last_days[each])]
        if due and store.archive.name not in self.outages:
            files = _name(due[0]) if len(due) == 1 else f"{len(due)} files of {described.name}"
            self.say(f"Fetching {files} from {store.archive.address}")
        # A folder costs nothing to ask, and its files may have been edited.
        for pattern in last_days if local_path(store.archive.address) else due:
            if store.archive.name not in self.outages:
                found[pattern] = self._get(store, pattern, pattern in due) or found[pattern]
        return found

    def _get(self, store: Store, pattern: str, again: bool) -> Path | None:
        try:
            outcome = store.get(pattern, again)
        except Outage as outage:
            self.outages[store.archive.name] = str(outage).partition("\n")[0].rstrip(".")
            return None
        self.notes += outcome.notes
        if outcome.record:
            return store.folder / outcome.record["name"]
        if "*" in pattern:  # only products with versions have absent days
            store.folder.mkdir(parents=True, exist_ok=True)
            _absence_mark(store, pattern).touch()
        return None


def _is_final(store: Store, pattern: str, path: Path | None, last_day: date) -> bool:
    """Whether the cache has all that the archive will have of this file, up to `last_day`."""
    if path is None:  # an absence is trusted for the day, since a renamed folder looks the same
        mark = _absence_mark(store, pattern)
        return mark.exists() and _day_written(mark) == date.today()
    if _day_written(record_path(path)) < last_day + LONGEST_LAG:
        return False
    if store.product.lists_events:
        return True
    try:
        table = store.read(path).filter(ESSENTIAL)
    except RingcastError:  # as a part of a year is, once that year is over
        return False
    is_late = table.index >= pd.Timestamp(last_day - timedelta(days=1))
    return bool(table[is_late].notna().any().all())


def _absence_mark(store: Store, pattern: str) -> Path:
    return store.folder / f"{_name(pattern)}.absent"


def _name(pattern: str) -> str:
    return PurePosixPath(pattern).name.replace("_v*", "")


def _day_written(path: Path) -> date:
    return date.fromtimestamp(path.stat().st_mtime)
