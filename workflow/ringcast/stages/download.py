"""Download the files of one series for a span of days, and list them in a manifest."""

import logging
import sys
from datetime import date
from pathlib import Path
from typing import Any

from ringcast.archives.download import download
from ringcast.archives.products import PRODUCTS
from ringcast.archives.transport import Archive
from ringcast.files import write_json
from ringcast.formats.readers import reader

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
    archives = {
        name: Archive(name, url, retries, backoff, timeout) for name, url in addresses.items()
    }
    manifest: dict[str, Any] = {}
    for name in products:
        product = PRODUCTS[name]
        paths = product.paths(*map(date.fromisoformat, days))
        files, gaps = [], []
        for count, path in enumerate(paths, start=1):
            record = download(archives[product.archive], path, cache / name, reader(product.reader))
            log.info("%s %d/%d: %s", name, count, len(paths), record or f"no {path}")
            if record:
                files.append(record)
            else:
                gaps.append(path)
        manifest[name] = {"files": files, "gaps": gaps}
        size = sum(record["size"] for record in files) / 1e6
        print(
            f"{name} from {days[0]}: {len(files)} of {len(paths)} files, {size:.1f} MB",
            file=sys.stderr,
        )
    write_json(output, {"products": manifest})
