"""Recognising a file's kind from its bytes, and the one place where bytes are decoded as text."""

import codecs
import math
import re

from charset_normalizer import from_bytes

from ringcast.errors import NothingToRead

ENCODINGS = ["utf_8", "utf_16", "cp1252"]
HEAD_CHARACTERS = 300_000  # in which a header must stand
ZIP = b"PK\x03\x04"
MAGIC = {
    "CDF": (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02", b"\x00\x00\xff\xff"),
    "netCDF": (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"),
    "Parquet": (b"PAR1",),
    "workbook": (ZIP, b"\xd0\xcf\x11\xe0"),
    "binary": (b"%PDF-", b"SIMPLE  ="),  # PDF and FITS start as text does
    "text": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
JSON = re.compile(r'\s*(\[\s*([\[{\]]|$)|\{\s*")')
WEB_PAGE = re.compile(r"\s*<(!doctype html|html|head|body|\?xml|!--)", re.IGNORECASE)
END_OF_FILE = "\x1a\x00"  # DOS's mark, and padding


def kind_of(content: bytes) -> str:
    """Tell from its first bytes which of the kinds in MAGIC the content is."""
    for kind, magic in MAGIC.items():
        if content.startswith(magic):
            return kind
    start = content[:2000].rstrip(b"\0") or content[:1]
    return "binary" if 100 * len(CONTROL.findall(start)) > len(start) else "text"


def decoded(source: object, content: bytes) -> str:
    """Decode the content, and give it plain line ends."""
    # Without the statistics of languages, which take a table's − for Windows-1252
    match = from_bytes(content, steps=1, chunk_size=1, threshold=math.inf, cp_isolation=ENCODINGS)
    if not match:
        raise NothingToRead(f"{source} is not text in UTF-8, UTF-16 or Windows-1252.")
    text = str(match.best()).replace("\ufeff", "")  # joined files have a byte-order mark each
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return text.rstrip(END_OF_FILE)


def refuse_web_page(source: object, text: str) -> None:
    if WEB_PAGE.match(text):
        raise NothingToRead(f"{source} is a web page, not data. Open it in a browser to see why.")


def head_of(text: str) -> str:
    """Cut the text to its first whole lines. Blank lines do not count towards the length."""
    end = HEAD_CHARACTERS
    while end < len(text) and len("".join(text[:end].split())) < HEAD_CHARACTERS / 4:
        end *= 2
    return text[:end].rpartition("\n")[0] if len(text) > end else text
