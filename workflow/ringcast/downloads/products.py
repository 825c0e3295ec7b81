"""The archives' products, and where each keeps the file for a given day."""

from dataclasses import dataclass
from datetime import date, timedelta

LONGEST_LAG = timedelta(days=120)  # of a product that is kept up to date
ACE_PLASMA_ENDS = date(2024, 7, 9)


def each_day(first: date, last: date) -> list[date]:
    """List the days from the first to the last, inclusive."""
    return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


@dataclass(frozen=True)
class Product:
    """One kind of file in an archive."""

    name: str  # for a reader
    archive: str
    path: str  # a strftime pattern; `*` stands for a version number
    reader: str  # module and function in formats/
    covers_from: date
    covers_until: date | None = None  # at least; None if it is kept up to date
    lists_events: bool = False  # each row is an event, and not a step of a series

    def is_known_to_cover(self, day: date) -> bool:
        """Whether the day lies in the product's span. Single days in it may still be absent."""
        return self.covers_from <= day <= (self.covers_until or date.today() - LONGEST_LAG)

    def paths(self, first: date, last: date) -> dict[str, date]:
        """Map each file that holds some of these days to the first of them that it holds."""
        paths: dict[str, date] = {}
        for day in each_day(first, last):
            paths.setdefault(day.strftime(self.path), day)
        return paths


PRODUCTS = {
    "omni_hourly": Product(
        "hourly OMNI",
        "spdf",
        "omni/low_res_omni/omni2_%Y.dat",
        "omni2:read_year",
        covers_from=date(1963, 1, 1),
    ),
    "omni_5min": Product(
        "5-minute OMNI",
        "spdf",
        "omni/omni_cdaweb/hro_5min/%Y/omni_hro_5min_%Y%m01_v*.cdf",
        "cdf:read_symh",
        covers_from=date(1981, 1, 1),
    ),
    "ace_field": Product(
        "ACE's IMF",
        "spdf",
        "ace/mag/level_2_cdaweb/mfi_h0/%Y/ac_h0_mfi_%Y%m%d_v*.cdf",
        "cdf:read_field",
        covers_from=date(1997, 9, 2),
        covers_until=ACE_PLASMA_ENDS,
    ),
    "ace_plasma": Product(
        "ACE's plasma",
        "spdf",
        "ace/swepam/level_2_cdaweb/swe_h0/%Y/ac_h0_swe_%Y%m%d_v*.cdf",
        "cdf:read_plasma",
        covers_from=date(1998, 2, 4),
        covers_until=ACE_PLASMA_ENDS,
    ),
    "cme_catalogue": Product(
        "the LASCO CME catalogue",
        "cdaw",
        "CME_list/UNIVERSAL_ver2/text_ver/univ_all.txt",
        "cme:read_cmes",
        covers_from=date(1996, 1, 11),
        lists_events=True,
    ),
    "donki_cmes": Product(
        "DONKI's CMEs",
        "donki",
        "CME/%Y-%m.json",
        "donki:read_analyses",
        covers_from=date(2010, 4, 1),
        lists_events=True,
    ),
}
