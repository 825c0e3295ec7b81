"""Download the files of one series for a span of days, and list them in a manifest."""

import logging
import os
from pathlib import Path

from ringcast.downloads.absence import check_gaps
from ringcast.downloads.local import local_path, mirrored_files
from ringcast.downloads.manifest import Files, announce, patterns_of, to_manifest
from ringcast.downloads.opening import open_archives
from ringcast.downloads.store import Store
from ringcast.formats.readers import reader
from ringcast.planning.as_planned import require_unchanged
from ringcast.stages import is_progress_shown
from ringcast.storage.files import write_json

log = logging.getLogger(__name__)


def run(
    products: list[str],
    days: list[str],
    addresses: dict[str, str],
    retries: int,
    backoff: float,
    timeout: float,
    cache: Path,
    output: Path,
) -> None:
    """Download the span. A cached copy that is better than the archive's is used, with a note."""
    archives = open_archives(addresses, retries, backoff, timeout)
    files = {name: _download(name, Store(name, archives, cache, reader), days) for name in products}
    write_json(output, to_manifest(files))


def _download(product: str, store: Store, days: list[str]) -> Files:
    patterns = patterns_of(product, days)
    files: Files = {}
    for count, pattern in enumerate(patterns, start=1):
        outcome = store.get(pattern)
        found = outcome.record["name"] if outcome.record else f"no {pattern}"
        log.info("%s %d/%d: %s", product, count, len(patterns), found)
        announce(*outcome.notes)
        files[pattern] = outcome.record
    if mirror := local_path(store.archive.address):
        require_unchanged(mirrored_files(mirror, patterns).values())
    check_gaps(store.product, store.archive, days, files, _is_mirror(store.archive.address))
    sizes = [record["size"] for record in files.values() if record]
    megabytes = sum(sizes) / 1e6
    say = log.info if is_progress_shown() else announce
    say(f"{product} from {days[0]}: {len(sizes)} of {len(patterns)} files, {megabytes:.1f} MB")
    return files


def _is_mirror(address: str) -> bool:
    """Whether the address is a mirror's. As a param, it would restart finished downloads."""
    mirror = os.environ.get("RINGCAST_MIRROR") or "file:"
    return address.startswith((mirror, "file:"))
