"""Fetch recent files again. A manifest is rewritten, and so reruns its jobs, only if they
changed."""

import sys
from datetime import date, timedelta
from pathlib import Path

from ringcast.archives.manifest import download_span
from ringcast.archives.transport import Archive
from ringcast.files import read_json, write_json
from ringcast.formats.readers import reader


def run(
    recent_days: int,
    addresses: dict[str, str],
    retries: int,
    backoff: float,
    timeout: float,
    cache: Path,
    manifests: Path,
) -> None:
    archives = {
        name: Archive(name, url, retries, backoff, timeout) for name, url in addresses.items()
    }
    since = str(date.today() - timedelta(days=recent_days))
    spans = {path: path.stem.split("_") for path in sorted(manifests.glob("*/[!.]*.json"))}
    changed = 0
    # Newest first: an older span may share a file that a newer one finds refilled.
    for path, days in sorted(spans.items(), key=lambda span: span[1][1], reverse=True):
        old = read_json(path)
        new = download_span(archives, old["products"], days, cache, reader, again=days[1] >= since)
        if new != old:
            write_json(path, new)
            changed += 1
    print(
        f"{changed} of {len(spans)} spans changed. The next run redoes what depends on them.",
        file=sys.stderr,
    )
