"""Download recent files again, and look for new versions of the others and for filled gaps.

A manifest is rewritten, and so reruns its jobs, only if one of its files changed.
"""

import logging
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path

from ringcast.downloads.manifest import announce, from_manifest, to_manifest
from ringcast.downloads.opening import open_archives
from ringcast.downloads.store import Store
from ringcast.downloads.transport import Outage
from ringcast.errors import RingcastError
from ringcast.formats.readers import reader
from ringcast.storage.files import damaged, read_json, write_json

MAX_FAILURES = 5  # requests in a row, each with its retries, before an archive counts as down

log = logging.getLogger(__name__)


class Span:
    """A span's manifest, whose list of files is changed in memory until it is saved."""

    def __init__(self, path: Path, since: date):
        self.path = path
        self.stored = read_json(path)
        days = path.stem.split("_")
        try:
            self.products = from_manifest(self.stored, days)
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(path, error) from error
        self.is_recent = date.fromisoformat(days[1]) >= since

    def save_if_changed(self) -> bool:
        """Save the manifest if it has changed, and return whether it had."""
        manifest = to_manifest(self.products)
        if manifest == self.stored:
            return False
        write_json(self.path, manifest)
        return True


def run(
    recent_days: int,
    addresses: dict[str, str],
    retries: int,
    backoff: float,
    timeout: float,
    cache: Path,
    manifests: Path,
    frame_lists: str | None = None,
) -> None:
    """Refresh every file that can be refreshed, and then fail if any could not.

    `frame_lists` is the folder of SoHO search results. None if the images come from elsewhere.
    """
    archives = open_archives(addresses, retries, backoff, timeout)
    since = date.today() - timedelta(days=recent_days)
    spans = [Span(path, since) for path in sorted(manifests.glob("*/[!.]*.json"))]
    products = sorted({product for span in spans for product in span.products})
    failures = 0
    try:
        for product in products:
            failures += _refresh_product(product, Store(product, archives, cache, reader), spans)
    finally:  # whatever stops the job, the manifests must list the files that are now there
        changed = sum(span.save_if_changed() for span in spans)
    announce(f"{changed} of {len(spans)} spans changed. The next run redoes what depends on them.")
    lists = sorted(Path(frame_lists).glob("[!.]*.json")) if frame_lists else []
    if lists:
        from ringcast.stages.refresh_frames import refresh_frames  # which imports sunpy

        cubes = manifests.parent / "cubes"
        failures += refresh_frames(lists, cubes, archives, cache / "soho", retries, backoff)
    if failures:
        raise RingcastError(
            f"{failures} of the files could not be refreshed, for the reasons above. "
            "Their old copies stay in use. Run `refresh` again later."
        )


def _refresh_product(product: str, store: Store, spans: list[Span]) -> int:
    """Refresh each file once, however many spans share it. Returns how many failed."""
    sharing = defaultdict(list)
    for span in spans:
        for pattern in span.products.get(product, {}):
            sharing[pattern].append(span)
    failures = 0
    last_outage = None
    for count, pattern in enumerate(sorted(sharing, reverse=True)):
        if store.archive.failures_in_a_row >= MAX_FAILURES:
            left = len(sharing) - count
            announce(
                f"The archive '{store.archive.name}' is down. Files of {product} untried: {left}."
            )
            return failures + left
        try:
            if not _refresh_file(product, pattern, store, sharing[pattern]):
                failures += 1
        except Outage as outage:
            failures += 1
            if outage is not last_outage:  # a folder's files all fail with its listing
                announce(str(outage).partition("\n")[0])
            last_outage = outage
    return failures


def _refresh_file(product: str, pattern: str, store: Store, spans: list[Span]) -> bool:
    """Record the outcome in each span that has the file. False if the new copy was refused."""
    listings = [span.products[product] for span in spans]
    in_use = [record for files in listings if (record := files[pattern])]
    outcome = store.get(pattern, again=any(span.is_recent for span in spans), in_use=in_use)
    log.info("%s: %s", product, outcome.record or f"no {pattern}")
    if in_use or outcome.record:  # a file that is still absent is not reported
        announce(*outcome.notes)
    for files in listings:
        if not outcome.is_refused or files[pattern] is None:
            files[pattern] = outcome.record
    return not outcome.is_refused
