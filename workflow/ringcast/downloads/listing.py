"""The names in a folder, from whatever page a web server makes of it."""

import re
from collections import Counter
from collections.abc import Iterable
from html.parser import HTMLParser
from urllib.parse import unquote

from ringcast.errors import RingcastError

LISTS = ("pre", "table", "ul", "ol", "div")  # what holds the links; each must have its end tag
TITLE = re.compile("index of|directory listing", re.IGNORECASE)


class Listing(HTMLParser):
    """A page's links, and how far it can be trusted to have them all."""

    def __init__(self, content: bytes):
        super().__init__()
        self.text = content.decode(errors="replace")
        self.names: list[str] = []
        self.opened: Counter[str] = Counter()
        self.closed: Counter[str] = Counter()
        self.feed(self.text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.opened[tag] += 1
        if link := dict(attrs).get("href"):
            self.names.append(unquote(link.partition("?")[0].rpartition("/")[2]))

    def handle_endtag(self, tag: str) -> None:
        self.closed[tag] += 1

    def flaw(self, pattern: str) -> str | None:
        """Say why the page cannot show whether the folder has this file. None if it can."""
        has_end = self.closed["html"] or self.closed["body"]
        if not has_end and self._breaks_off():
            return "the folder listing is cut short"
        if not (self.has_any_like(pattern) or (has_end and TITLE.search(self.text))):
            return f"the answer is not a folder listing: it links to nothing like {pattern}"
        has_begun = self.opened["html"] or self.opened["body"]
        has_list = any(self.closed[tag] for tag in LISTS)
        if has_begun and not (has_end or has_list or versions(pattern, self.names)):
            return f"the folder listing lacks {pattern} and has no end, so it may be cut short"
        return None

    def has_any_like(self, pattern: str) -> bool:
        """Whether the page lists this file for some date or version."""
        pieces = re.split(r"\d+|\*", pattern)
        alike = re.compile(r"\d+".join(map(re.escape, pieces)))
        return any(alike.fullmatch(name) for name in self.names)

    def _breaks_off(self) -> bool:
        is_inside_a_tag = self.text.rfind("<") > self.text.rfind(">")
        return is_inside_a_tag or any(self.opened[tag] > self.closed[tag] for tag in (*LISTS, "a"))


def versions(pattern: str, names: Iterable[str]) -> list[str]:
    """List the names that fit a pattern whose `*` is a version number, the highest first."""
    start, star, end = pattern.partition("*")
    if not star:
        return [name for name in names if name == pattern]
    versioned = re.compile(rf"{re.escape(start)}(\d+){re.escape(end)}")
    numbers = {name: int(match[1]) for name in names if (match := versioned.fullmatch(name))}
    return sorted(numbers, key=lambda name: numbers[name], reverse=True)


def read_listing(content: bytes, pattern: str) -> Listing:
    """Parse a listing. Raise RingcastError unless it shows whether the folder has this file."""
    listing = Listing(content)
    if flaw := listing.flaw(pattern):
        raise RingcastError(flaw)
    return listing
