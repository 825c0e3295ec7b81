"""The files of some products for a span of days, and the gaps between them."""

import logging
import sys
from datetime import date
from pathlib import PurePosixPath
from typing import Any

from ringcast.downloads.download import Record
from ringcast.downloads.listing import versions
from ringcast.downloads.products import PRODUCTS

Files = dict[str, Record | None]  # by their pattern in the archive; None is a gap

log = logging.getLogger(__name__)


def patterns_of(product: str, days: list[str]) -> list[str]:
    """List the archive's files that hold a product from the first of two days to the second."""
    first, last = map(date.fromisoformat, days)
    return list(PRODUCTS[product].paths(first, last))


def to_manifest(products: dict[str, Files]) -> dict[str, Any]:
    stored = {}
    for product, files in products.items():
        records = [record for record in files.values() if record]
        gaps = [pattern for pattern, record in files.items() if not record]
        stored[product] = {"files": records, "gaps": gaps}
    return {"products": stored}


def from_manifest(manifest: dict[str, Any], days: list[str]) -> dict[str, Files]:
    products: dict[str, Files] = {}
    for product, stored in manifest["products"].items():
        records = {record["name"]: record for record in stored["files"]}
        products[product] = {}
        for pattern in patterns_of(product, days):
            names = versions(PurePosixPath(pattern).name, records)
            products[product][pattern] = records[names[0]] if names else None
    return products


def announce(*messages: str) -> None:
    """Write messages both to the terminal and to the job's log."""
    for message in messages:
        log.info("%s", message)
        print(message, file=sys.stderr)
