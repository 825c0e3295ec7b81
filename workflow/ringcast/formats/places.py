"""Where a file's solar wind was measured: at L1, or at the Earth."""

import re

from ringcast.formats.sheet import Sheet
from ringcast.formats.units import normalised

# Each pattern is for normalised text, and the first that is found decides.
# OMNI is shifted to the bow shock, and names the spacecraft that it draws on.
NAMES = {
    r"\b(un|not? (been |yet )?|without )-?(time.?)?(shift|propagat)\w*": "l1",
    r"\b(time.?)?(shifted|propagated)\b(?! (back )?to l1)|\bat (the )?(earth|bow)": "earth",
    r"\bomni\w*|\b(geotail|themis|imp.?8)\b": "earth",
    r"\b(ace|dscovr|swfo|solar.?1|imap|aditya|celias|rtsw)\b|\b(at|to) (the )?l1\b": "l1",
    r"\b(ac|wi|wind) ([hk]\d|pm\b)|\bwind>|(?<!solar )\bwind\W(s/c|spacecraft|mfi|swe|3dp)\b": "l1",
    r"\b(from|source|spacecraft|satellite|mission)\W+wind\b(?! [a-z])": "l1",
}
# The variables of OMNI and of the spacecraft, for an agency's file that has lost its comments
VARIABLES = {
    r"1au ip|center of hour|\bepoch time|\bflow speed|\bsym[ /]h|[a-z]1800\b|\babs b\b": "earth",
    r"\b(bgsec?|bgsm|[nv]p|tpr|h density|sw h speed)\b|(proton|p\+) \w+ (nonlin|moment)": "l1",
}
INDEX_WORDS = re.compile(r"\b(dst|sym.?h|kp|ae|index|indices)\b")
SOLAR_WIND_WORDS = re.compile(r"\b(wind|imf|field|plasma|b[xyz]|speed|density)\b")


def place_of(text: str, patterns: dict[str, str] = NAMES) -> str | None:
    """Infer the place from a dataset's name or a header, ignoring clauses on an index alone."""
    clauses = map(normalised, re.split(r"[\n;,]|\. ", text))
    words = "; ".join(
        each for each in clauses if SOLAR_WIND_WORDS.search(each) or not INDEX_WORDS.search(each)
    )
    return next((place for pattern, place in patterns.items() if re.search(pattern, words)), None)


def place_of_variables(names: list[str]) -> str | None:
    return place_of(" ".join(["wind", *names]), VARIABLES)


def settled_place(sheet: Sheet, labels: list[str], asked: str | None) -> str | None:
    """Take the place from the metadata, the user, the header or the format, in that order."""
    worded = place_of("\n".join([*sheet.comments, *labels]))
    if sheet.wind_at and asked not in (None, sheet.wind_at):
        sheet.notes.append(f"It records its solar wind at '{sheet.wind_at}', and that was kept.")
    elif worded and not sheet.wind_at and asked not in (None, worded):
        sheet.notes.append(f"Its header puts the solar wind at '{worded}', but you said '{asked}'.")
    return sheet.wind_at or asked or worded or sheet.usually_at
