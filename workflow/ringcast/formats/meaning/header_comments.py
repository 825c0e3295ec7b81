"""A table's frame, units and fill values, as its titles and header comments state them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ringcast.formats.cells import as_text
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.vocabulary import QUANTITY_BY_NAME
from ringcast.formats.sheet import Column
from ringcast.formats.units import FRAME, Unit, frame_name, normalised, take_units

IMF_WORDS = re.compile(r"\b(b|by|bz|bt|imf|mag|magnetic|magnetometer|field|all|vectors?)\b")
NON_IMF_WORDS = re.compile(
    r"\b(bx|v|v[xyz]|velocit\w+|speed|flow|plasma|pos|positions?|location|orbit|ephemeris)\b"
)
FORMER_FRAME = re.compile(
    rf"(not|from|than|instead of)( in| the)? ({FRAME.pattern})(?=\W*(to|into|$|[.,;)]))"
    rf"|({FRAME.pattern})( coordinates)? ?(to|into|-+>|→|2)(?= ?(gs[em]))"
)
# As in "Coordinate system: spacecraft", where any word is a frame
NAMED_FRAME = re.compile(
    r"^\W*(?:\w+ )?(?:frame|coord\w*(?: sys\w*| frame)?) ?[:=] ?"
    r"(?!cartesian|xyz|see\b|none|unknown|n/a|as\b|the\b)([a-z][a-z0-9]+)\W*$"
)
STATING_COLUMN = re.compile(r"\b(frame|coord\w*|units?)\b|^(source|spacecraft|satellite)$")
MOST_STATEMENTS = 10
FILL = re.compile(
    r"(?:fill|missing|no ?data|gaps?|bad)[a-z ]*[:=]? ?(-\d[\d.e+]*|99[9.]*)(?![\d%])"
    r"|(?<![\d.])(-?99[9.]*) (?:=|is|means|marks|denotes|indicates)[a-z ]*(?:fill|missing|no data)"
)


def imf_frames(comments: list[str]) -> set[str]:
    """Find the IMF's stated frames, ignoring those of other vectors and those converted from."""
    of_imf = set()
    of_table = set()
    for comment in comments:
        for subject, frame in _statements(FORMER_FRAME.sub(" ", normalised(comment))):
            if IMF_WORDS.search(subject):
                of_imf.add(frame)
            elif not NON_IMF_WORDS.search(subject):
                of_table.add(frame)
    return of_imf or of_table


def units_of(comments: list[str], label: str, quantity: str, standard: str) -> set[Unit]:
    """Find the units of this dimension in the comments that mention the column, or units."""
    names = [alias for alias, name in QUANTITY_BY_NAME.items() if name == quantity]
    names += [re.escape(normalised(label)), "units?", "values", "all"]
    if quantity.startswith("b"):
        names += ["b", "imf", "field", "magnetic"]
    mention = re.compile(rf"(?<![a-z0-9])({'|'.join(names)})s?(?![a-z0-9])")
    found: set[Unit] = set()
    for comment in map(normalised, comments):
        if mention.search(comment):
            comment = re.sub(r"\but\b|\d ms\b|\.ms\b", " ", comment)  # times, not µT or m/s
            comment = re.sub(r"\bin t\b", "in tesla", comment)
            found |= take_units(comment)[0]
    return {unit for unit in found if unit.standard == standard}


def unclear_unit(comments: list[str], label: str) -> str:
    """Quote a comment on units that names this column, whose unit is unknown. Empty if none."""
    mention = re.compile(rf"^\W*units?\b.*(?<![a-z0-9]){re.escape(normalised(label))}(?![a-z0-9])")
    return next((each.strip()[:80] for each in comments if mention.search(normalised(each))), "")


def comments_in_columns(columns: list[Column], hints: Hints) -> list[str]:
    """Turn columns such as `frame` and `bz_unit` into header comments."""
    stating = [
        column
        for column in columns
        if STATING_COLUMN.search(normalised(column.label)) and not hints.name_for(column.label)
    ]
    return [
        f"{column.label}: {cell}"
        for column in stating
        for cell in as_text(column.cells).dropna().unique()[:MOST_STATEMENTS]
    ]


def fill_values(comments: list[str]) -> list[float]:
    """Find fill values, as in "missing: -99.9". Positive numbers other than nines are counts."""
    fills = []
    for comment in comments:
        for before, after in FILL.findall(normalised(comment)):
            with suppress(ValueError):
                fills.append(float((before or after).rstrip(".")))
    return fills


def _statements(comment: str) -> Iterator[tuple[str, str]]:
    """Yield each frame that a comment names, with the words that say what is in that frame."""
    mentions = [match for match in FRAME.finditer(comment) if _is_whole_word(comment, match)]
    if not mentions and (named := NAMED_FRAME.match(comment)):
        yield comment, frame_name(named[1])
    start = 0
    for mention in mentions:
        subject = comment if len(mentions) == 1 else comment[start : mention.start()]
        yield subject, frame_name(mention[0])
        start = mention.end()


def _is_whole_word(comment: str, match: re.Match[str]) -> bool:
    """Whether the match is not part of a name or an address, such as Jorgsen or geo.example.org."""
    before = comment[: match.start()]
    after = comment[match.end() :]
    return not re.search(r"[a-z]{3}$", before) and not re.match(r"\.?[a-z]{2}", after)
