"""Tables whose cells are separated by spaces, though a label or a time may hold spaces too."""

import re
from collections.abc import Callable, Iterator

from ringcast.formats.cells import CLOCK, MONTH, is_date
from ringcast.formats.sheets.lines import is_unit

WORD = re.compile(r'"[^"]*"|(?:\([^)]*\)|\[[^]]*\]|\S)+')  # brackets and quotes may hold spaces
AFTER_A_CLOCK = re.compile(r"[ap]m|z|utc?|gmt|[-+]\d\d:\d\d|\+\d{4}", re.IGNORECASE)
LABEL_OF_A_CLOCK = re.compile(r"(time|utc?|gmt|hh|hour|clock)", re.IGNORECASE)


def labellings(text: str) -> Iterator[list[str]]:
    """Yield the ways to cut a header into labels, the likeliest first."""
    words = [word.strip('",;') for word in WORD.findall(text)]
    words = [word for word in words if word not in ("", "|")]
    yield _attached(words, lambda word: _is_bracketed(word) or _is_plain_unit(word))
    yield _attached(words, _is_bracketed)
    yield re.split(r"\s{2,}|\t", text.strip())
    yield [label.strip() for label in text.split(",")]


def unit_cuttings(text: str) -> Iterator[list[str]]:
    words = WORD.findall(text)
    yield words
    yield from labellings(text)
    yield _attached(words, lambda word: word.upper() in ("GSE", "GSM"))


def widths_for(labels: list[str], words: list[str]) -> list[int] | None:
    """Count the words of a row under each label. None if they do not come out even."""
    if len(labels) == len(words):
        return [1] * len(labels)
    widths: list[int] = []
    for position in range(len(labels)):
        rest = words[sum(widths) :]
        following = "".join(labels[position + 1 : position + 2])
        widths.append(_width(rest, has_own_clock=bool(LABEL_OF_A_CLOCK.match(following))))
    return widths if sum(widths) == len(words) else None


def grouped(words: list[str], widths: list[int]) -> list[str]:
    cells = []
    start = 0
    for width in widths:
        cells.append(" ".join(words[start : start + width]))
        start += width
    return cells


def _width(words: list[str], has_own_clock: bool) -> int:
    """The number of words in the first cell: several for 17 Mar 2015 1:05 pm."""
    names_a_month = any(re.fullmatch(MONTH, word, re.IGNORECASE) for word in words[:2])
    if names_a_month and is_date(" ".join(words[:3])):
        width = 3
    elif words and (is_date(words[0]) or CLOCK.match(words[0])):
        width = 1
    else:
        return 1
    if not has_own_clock and CLOCK.match("".join(words[width : width + 1])):
        width += 1
    while width < len(words) and AFTER_A_CLOCK.fullmatch(words[width]):
        width += 1
    return width


def _attached(words: list[str], belongs_to_previous: Callable[[str], bool]) -> list[str]:
    labels: list[str] = []
    for word in words:
        if labels and belongs_to_previous(word):
            labels[-1] += f" {word}"
        else:
            labels.append(word)
    return labels


def _is_bracketed(word: str) -> bool:
    return word.startswith(("(", "["))


def _is_plain_unit(word: str) -> bool:
    """Whether the word is a unit. T alone is the temperature, and Bz_GSM is a label of its own."""
    return word.lower() not in ("t", "g") and is_unit(word)
