"""What kind of content some bytes are; and text, however it was encoded."""

import codecs
import re

HEAD_BYTES = 300_000  # in which a header must stand
ZIP = b"PK\x03\x04"
MAGIC = {
    "CDF": (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02", b"\x00\x00\xff\xff"),
    "netCDF": (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"),
    "Parquet": (b"PAR1",),
    "workbook": (ZIP, b"\xd0\xcf\x11\xe0"),
    "binary": (b"%PDF-", b"SIMPLE  ="),  # PDF and FITS start as text does
}
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
JSON = re.compile(rb'\s*(\[\s*([\[{\]]|$)|\{\s*")')
END_OF_FILE = b"\x1a\x00"  # DOS's mark, and padding


def kind_of(content: bytes) -> str:
    """One of MAGIC, "JSON" or "text", from its start."""
    for kind, magic in MAGIC.items():
        if content.startswith(magic):
            return kind
    start = as_utf8(content[:2000])
    if (content[:1] == b"\0" and not start) or 100 * len(CONTROL.findall(start)) > len(start):
        return "binary"
    return "JSON" if JSON.match(start) or JSON.match(content) else "text"


def head_of(content: bytes) -> bytes:
    """The first lines of UTF-8, whole. Blank lines do not count."""
    end = HEAD_BYTES
    while end < len(content) and len(content[:end].translate(None, b" \t\n")) < HEAD_BYTES / 4:
        end *= 2
    return content[:end].rpartition(b"\n")[0] if len(content) > end else content


def as_utf8(content: bytes) -> bytes:
    """Text in UTF-8 with plain line ends. Large files usually are so, and are then not copied."""
    if not content.isascii() or b"\0" in content[:2]:
        content = _decoded(content).encode(errors="replace")
    if b"\r" in content:
        for line_end in (b"\r\r\n", b"\r\n", b"\r"):
            content = content.replace(line_end, b"\n")
    return content.rstrip(END_OF_FILE)


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", errors="replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if re.match(rb"(\0[^\0]){4}|([^\0]\0){4}", content):
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", errors="replace")
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    return text.replace("\ufeff", "")  # files that were joined have a byte-order mark each
