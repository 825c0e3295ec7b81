"""The files of some products for a span of days, and the gaps between them."""

import logging
import sys
from collections.abc import Callable, Iterable
from datetime import date
from pathlib import Path
from typing import Any

from ringcast.archives.download import download
from ringcast.archives.products import PRODUCTS
from ringcast.archives.transport import Archive

log = logging.getLogger(__name__)


def download_span(
    archives: dict[str, Archive],
    products: Iterable[str],
    days: list[str],
    cache: Path,
    reader: Callable[[str], Callable[[Path], object]],
    again: bool = False,
) -> dict[str, Any]:
    manifest: dict[str, Any] = {}
    for name in products:
        product = PRODUCTS[name]
        paths = product.paths(*map(date.fromisoformat, days))
        files, gaps = [], []
        for count, path in enumerate(paths, start=1):
            record = download(
                archives[product.archive], path, cache / name, reader(product.reader), again
            )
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
    return {"products": manifest}
