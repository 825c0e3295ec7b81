"""A file's content, however it was compressed. Its size is checked before any of it is kept."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO

from ringcast.errors import RingcastError
from ringcast.formats.limits import MOST_BYTES, MOST_JSON_BYTES, MOST_LINE_BYTES, check_size
from ringcast.formats.text import ZIP, decoded, kind_of, refuse_web_page

GZIP = b"\x1f\x8b"
UNPACKERS = {GZIP: "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}  # a Python may lack some
START_OF_JSON = re.compile(rb"[\s\0\xbb-\xff]*[\[{<]")  # or of HTML; both may be one long line
WORKBOOK_MEMBERS = {"xl/workbook.xml", "[Content_Types].xml", "mimetype"}


def read_text(path: Path) -> str:
    """Read a file as text: decompressed, in whichever encoding it has, with plain line ends."""
    content = read_bytes(path)
    if kind_of(content) != "text":
        raise RingcastError(f"{path} is a binary file. Save it as text.")
    text = decoded(path, content)
    refuse_web_page(path, text)
    return text


def read_bytes(path: Path) -> bytes:
    """Read and decompress a file. A zip must hold exactly one."""
    contents = read_contents(path)
    if len(contents) != 1:
        raise RingcastError(f"{path} holds {len(contents)} files, and must hold one.")
    return contents.popitem()[1]


def read_contents(path: Path) -> dict[Path, bytes]:
    """Read the file, or each file in a zip, named as if the zip were a folder.

    Only the start is read of a binary file that no reader knows.
    """
    with refused_if_damaged(f"Cannot read {str(path)[:300]}"), path.open("rb") as opened:
        file = opened if opened.seekable() else io.BytesIO(opened.read(MOST_BYTES + 1))
        packed = file.seek(0, io.SEEK_END)
        check_size(path, packed, packed)
        unpacked = 0
        for name, member in _members(path, file):
            unpacked = _checked_size(name, member, unpacked, packed)
        return {
            name: _start(member) if kind_of(_start(member)) == "binary" else member.read()
            for name, member in _members(path, file)
        }


@contextmanager
def refused_if_damaged(refusal: str) -> Iterator[None]:
    """Turn whatever a library raises on damaged bytes, even a Rust panic, into RingcastError."""
    try:
        yield
    except (RingcastError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        cause = str(getattr(error, "strerror", None) or error)
        raise RingcastError(f"{refusal}: {cause[:200].rstrip('.')}.") from error


def _members(path: Path, file: IO[bytes]) -> Iterator[tuple[Path, IO[bytes]]]:
    archive = zipfile.ZipFile(file) if _start(file).startswith(ZIP) else None
    if not archive or WORKBOOK_MEMBERS & set(archive.namelist()):
        yield path, _unpacked(file)
        return
    for name in archive.namelist():
        if not name.endswith("/") and not Path(name).name.startswith("."):  # macOS adds such files
            yield Path(f"{path}/{name}"), _unpacked(archive.open(name))


def _unpacked(file: IO[bytes]) -> IO[bytes]:
    start = _start(file)
    for magic, module in UNPACKERS.items():
        if start.startswith(magic):
            return import_module(module).open(file)
    return file


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(2000)
    file.seek(0)
    return start


def _checked_size(name: Path, file: IO[bytes], unpacked: int, packed: int) -> int:
    """Add this file's size to the `unpacked` bytes so far. Raise as soon as a limit is passed."""
    kind = kind_of(_start(file))
    if kind == "text" and START_OF_JSON.match(_start(file)):
        kind = "JSON"
    open_line = 0
    while kind != "binary" and (piece := file.read(MOST_LINE_BYTES)):
        unpacked += len(piece)
        check_size(name, unpacked, packed, MOST_JSON_BYTES if kind == "JSON" else MOST_BYTES)
        line_end = b"\n" if b"\n" in piece else b"\r"
        if kind == "text" and open_line + len(piece.partition(line_end)[0]) > MOST_LINE_BYTES:
            raise RingcastError(f"{name} has a line past the limit of {MOST_LINE_BYTES:,} bytes.")
        open_line = len(piece.rpartition(line_end)[2]) + (0 if line_end in piece else open_line)
    return unpacked
