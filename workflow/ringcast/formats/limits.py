"""The limits on a file's size. docs/files.md states them too."""

from ringcast.errors import RingcastError

MOST_BYTES = 4_000_000_000  # unpacked; a decade of 1-minute OMNI text is 1.6 GB
MOST_JSON_BYTES = 1_000_000_000  # it takes ten times its size to parse
MOST_PACKING = 200  # the compression ratio; that of measurements is about 10
FREELY_PACKED_BYTES = 250_000_000
MOST_LINE_BYTES = 200_000
MOST_COLUMNS = 2000
MOST_CELLS = 20_000_000  # in a workbook's sheet, whether filled or not
FREE_CELLS = 5_000_000  # past so many, a sheet of measurements takes a byte or more for each


def check_size(source: object, unpacked: int, packed: int, most: int = MOST_BYTES) -> None:
    if unpacked > most:
        raise RingcastError(f"{source} holds more than the limit of {most / 1e9:g} GB. Split it.")
    if unpacked > max(FREELY_PACKED_BYTES, MOST_PACKING * packed):
        raise RingcastError(
            f"{source} unpacks to more than {FREELY_PACKED_BYTES / 1e6:g} MB, and past the limit "
            f"of {MOST_PACKING} times its own size."
        )


def check_columns(source: object, count: int) -> None:
    if count > MOST_COLUMNS:
        raise RingcastError(f"{source} has {count:,} columns; the limit is {MOST_COLUMNS:,}.")
