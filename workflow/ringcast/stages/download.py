"""Download the files of one series for a span of days, and list them in a manifest."""

from pathlib import Path

from ringcast.archives.manifest import download_span
from ringcast.archives.transport import Archive
from ringcast.files import write_json
from ringcast.formats.readers import reader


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
    archives = {
        name: Archive(name, url, retries, backoff, timeout) for name, url in addresses.items()
    }
    write_json(output, download_span(archives, products, days, cache, reader))
