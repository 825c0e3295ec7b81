"""Delimited text as people and spreadsheets save it."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from dateutil import parser

from ringcast.errors import RingcastError

MOST_BYTES = 4_000_000_000  # a decade of 1-minute OMNI text is 1.6 GB
Row = tuple[int, dict[str, str]]  # line number, cells by column


def read_text(path: Path) -> str:
    """Unpacked if it is gzip, in whichever encoding it has, and with plain line ends."""
    try:
        content = path.read_bytes()
        if content.startswith(b"\x1f\x8b"):
            content = _unpacked(path)
    except (OSError, EOFError, zlib.error) as error:
        raise RingcastError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}."
        ) from error
    return (
        _decoded(content)
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .rstrip("\x1a")
    )


def _unpacked(path: Path) -> bytes:
    with gzip.open(path) as stream:
        if stream.seek(MOST_BYTES + 1) > MOST_BYTES:  # counts without keeping
            raise RingcastError(
                f"{path} unpacks to more than the limit of {MOST_BYTES / 1e9:g} GB."
            )
        stream.seek(0)
        return stream.read()


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_rows(path: Path, is_header: Callable[[set[str]], bool], expected: str) -> list[Row]:
    """The rows under the first line that `is_header` accepts, whatever separates its cells."""
    text = read_text(path)
    for delimiter in "\t,;| ":
        source = re.sub(r"[ \t]+", " ", text) if delimiter == " " else text
        lines = csv.reader(
            io.StringIO(source, newline=None), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for cells in lines:
                header = [column_name(cell) for cell in cells]
                if is_header(set(header)):
                    return [
                        (lines.line_num, _by_column(header, row))
                        for row in lines
                        if "".join(row).strip() and not row[0].startswith("#") and row != cells
                    ]
        except csv.Error:
            continue
    raise RingcastError(f"{path} has no header line with the columns {expected}.")


def column_name(label: str) -> str:
    return re.sub(r"[\s-]+", "_", label.strip("# \t\xa0").lower())


def _by_column(header: list[str], cells: list[str]) -> dict[str, str]:
    return dict.fromkeys(header, "") | dict(zip(header, map(str.strip, cells), strict=False))


def day_comes_first(texts: list[str]) -> bool | None:
    """Whether dates like 01/02/2003 start with the day; None if the file does not show it."""
    found = [m for text in texts if (m := re.match(r"(\d\d?)([/.-])(\d\d?)\2\d\d", text))]
    day_first = any(int(m[1]) > 12 or m[2] == "." for m in found)
    month_first = any(int(m[3]) > 12 for m in found)
    return day_first if day_first != month_first else None


def parse_time(text: str, day_first: bool | None) -> datetime:
    """A date, with or without a time and a zone, as UTC. Raises ValueError with the cause."""
    numeric = re.match(r"\d\d?([/.-])\d\d?\1\d\d", text)
    if numeric and day_first is None:
        raise ValueError(f"'{text}' could start with the day or the month; write YYYY-MM-DD")
    try:
        # dateutil completes a partial date from its default, so two defaults expose one.
        time, again = (
            parser.parse(text, dayfirst=bool(numeric and day_first), default=default, tzinfos=_zone)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))
        )
        if time != again:
            raise ValueError
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except (ValueError, ArithmeticError):
        raise ValueError(f"'{text}' is not a date; write YYYY-MM-DD or YYYY-MM-DDTHH:MM") from None


def _zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None and name != "UT":
        raise ValueError  # names such as CST stand for several zones
    return offset
