"""Telling a gap in the data from a folder that the archive has renamed. Both answer 404."""

from datetime import date
from itertools import groupby
from pathlib import PurePosixPath

from ringcast.downloads.manifest import Files
from ringcast.downloads.products import Product, each_day
from ringcast.downloads.transport import Archive, Outage

LONG_DAYS = 28


def check_gaps(
    product: Product, archive: Archive, days: list[str], files: Files, is_mirror: bool
) -> None:
    """Raise Outage if files are absent on days that the product covers, and it is not a data gap.

    An archive never lacks a long period. A mirror may, if the folder holds files for other dates.
    If every file of a shorter period is missing, the folder must likewise hold other dates.
    """
    first, last = map(date.fromisoformat, days)
    covered = [day for day in each_day(first, last) if product.is_known_to_cover(day)]
    for is_absent, group in groupby(covered, lambda day: not files[day.strftime(product.path)]):
        stretch = list(group)
        is_long = len(stretch) >= LONG_DAYS
        if not is_absent or not (is_long or stretch == covered):
            continue
        patterns = list(product.paths(stretch[0], stretch[-1]))
        if (is_long and not is_mirror) or not _has_other_dates(archive, patterns):
            raise _moved(archive, patterns[0], stretch)


def _has_other_dates(archive: Archive, patterns: list[str]) -> bool:
    for pattern in patterns:
        try:
            listing = archive.listing(pattern)
        except Outage:  # as when a page that says "we have moved" stands in the folder's place
            continue
        if listing and listing.has_any_like(PurePosixPath(pattern).name):
            return True
    return False


def _moved(archive: Archive, pattern: str, stretch: list[date]) -> Outage:
    return Outage(
        f"The archive '{archive.name}' has nothing from {stretch[0]} to {stretch[-1]} at "
        f"{archive.address}{pattern}, though that product covers those days. Its folder may have "
        "been renamed.\nNo gap was recorded, so the next run asks again. Give an address that has "
        f"these files with the config key `archives`, as in `archives: {{{archive.name}: URL}}`."
    )
