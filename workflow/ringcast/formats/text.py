"""A file's bytes as text, however it was packed and encoded."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

from ringcast.errors import RingcastError

MOST_BYTES = 4_000_000_000  # a decade of 1-minute OMNI text is 1.6 GB
GZIP_MAGIC = b"\x1f\x8b"
DOS_END_OF_FILE = b"\x1a"


def read_text(path: Path) -> str:
    """Unpacked if it is gzip, in whichever encoding it has, and with plain line ends."""
    return as_utf8(read_bytes(path)).decode()


def read_bytes(path: Path) -> bytes:
    """Unpacked if it is gzip."""
    try:
        content = path.read_bytes()
        return _unpacked(path, content) if content.startswith(GZIP_MAGIC) else content
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RingcastError(f"Cannot read {path}: {cause}.") from error


def as_utf8(content: bytes) -> bytes:
    """Text in UTF-8 with plain line ends. Large files usually are so, and are then not copied."""
    if not content.isascii() or b"\0" in content[:2]:
        content = _decoded(content).encode(errors="replace")
    if b"\r" in content:
        for line_end in (b"\r\r\n", b"\r\n", b"\r"):
            content = content.replace(line_end, b"\n")
    return content.rstrip(DOS_END_OF_FILE)


def _unpacked(path: Path, content: bytes) -> bytes:
    with gzip.open(io.BytesIO(content)) as file:
        if file.seek(MOST_BYTES + 1) > MOST_BYTES:  # counts without keeping
            raise RingcastError(
                f"{path} unpacks to more than the limit of {MOST_BYTES / 1e9:g} GB."
            )
        file.seek(0)
        return file.read()


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", errors="replace")
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.replace("\ufeff", "")  # files that were joined have a byte-order mark each
