"""Finding the columns of the time, and its zone in their labels and the header comments."""

import re
from datetime import timedelta

from ringcast.formats.cells import first_cell, is_date
from ringcast.formats.hints import TIME_NAMES, Hints
from ringcast.formats.sheet import Column, Sheet
from ringcast.formats.units import normalised

# Labels of a date, a time of day or both (the cells show which), the most trustworthy first
STAMPS = """time timetag datetime timestamp epoch epochs epochtime utc ut gmt date dates times
    timedate hhmm hhmmss timeofday clock isotime unix unixtime unixtimestamp posix posixtime mjd jd
    """.split()  # noqa: SIM905
# Stamps only if they hold dates
UNNAMED = (
    *("", "t", "index", "unnamed0", "level0", "dt", "ts", "ds", "dtime", "validtime"),
    *("dateutc", "timeutc", "datetimeutc", "utctime", "datum", "zeit", "fecha"),
)
PARTS = {
    "year": "year yr yyyy yyy yy",
    "month": "month mon mo mth mnth",
    "day": "day dd da dy dom dayofmonth",
    "doy": "doy ddd dayofyear yday jday julianday decimalday daynumber dayno",
    "hour": "hour hours hr hrs hh hhh hourofday decimalhour",
    "minute": "minute minutes min mins mi",
    "second": "second seconds sec secs ss",
    "millisecond": "millisecond milliseconds millisec millisecs msec msecs ms msc",
    "zone": "zone timezone tz utcoffset tzoffset",
    "half": "ampm meridiem",
}
PART_BY_ALIAS = {alias: part for part, aliases in PARTS.items() for alias in aliases.split()}
# What a short label means right after each part
FOLLOWERS = {
    "year": {"m": "month", "mm": "month", "mn": "month", "d": "day"},
    "month": {"d": "day"},
    "day": {"h": "hour", "m": "month", "mm": "month"},
    "doy": {"h": "hour"},
    "stamp": {"h": "hour"},
    "hour": {"m": "minute", "mm": "minute", "mn": "minute"},
    "minute": {"s": "second", "sc": "second"},
}
IGNORED_WORDS = {"utc", "ut", "gmt", "z", "iso", "start", "begin", "obs", "observation", "and"}

ZONE_NAME = re.compile(
    r"\b(local(?! noon)|lt|[ecmp][sd]t|[cew]es?t|[bijk]st|msk|a[ecw][sd]t|nz[sd]t|hkt|sgt|brt|tai"
    r"|gps|eastern|central|pacific|mountain|beijing|moscow|(europe|america|asia|australia)/\w+)\b"
)
ZONE_OFFSET = re.compile(r"\b(?:utc?|gmt) ?([-+]) ?(\d\d?)(?::?(\d\d)|(\.\d+))?(?!\d)")
ABOUT_THE_TIMES = re.compile(r"\b(times?|timestamps?|time ?zone|tz|dates|hours)\b")
ABOUT_THE_FILE = re.compile(
    r"creat|generat|download|export|modif|retriev|updat|issued|saved|process|produc|access|releas"
)
ABOUT_EVERY_ROW = re.compile(
    r"\b(times|timestamps|dates) (are|in)\b|\b(start|end) time|\btime (range|span|period)"
)
MOMENT = re.compile(r"(?<![-+\d])\d\d?:\d\d[:.\d]*( ?[ap]m)?( \d{4})? \S+")  # with its own zone
FORMAT = re.compile(r"(?<![a-z])(yyyy|dd[-/. ]?mm|mm[-/. ]?dd|hh:mm).*")


def time_roles(columns: list[Column], hints: Hints) -> dict[Column, str]:
    """Find the columns of the time, and the role of each: "stamp", or one of PARTS."""
    roles = {}
    previous = None
    next_labels = [column.label for column in columns[1:]] + [""]
    for column, next_label in zip(columns, next_labels, strict=False):
        role = _role(column, previous, next_label, hints)
        if _means_something_else(column, previous, columns, hints):
            role = None
        if role:
            roles[column] = role
        previous = role
    return roles


def stamp_rank(column: Column) -> tuple[bool, int]:
    """Rank a column of timestamps, so that the most trustworthy sorts first."""
    name = _name(column.label)
    in_other_zone = bool(ZONE_NAME.search(stated(column)))
    return in_other_zone, STAMPS.index(name) if name in STAMPS else len(STAMPS)


def stated(column: Column) -> str:
    return normalised(f"{column.label} {column.unit}")


def zone_offset(sheet: Sheet, columns: list[Column]) -> timedelta:
    """Read the times' offset from UTC in the labels, or else in the header comments."""
    labels = {f"{column.label} {column.unit}".strip(): stated(column) for column in columns}
    comments = {comment: _on_the_rows(comment) for comment in sheet.comments}
    for statements in (labels, comments):
        for words in statements.values():
            if offset := ZONE_OFFSET.search(words):
                sign, hours, minutes, fraction = offset.groups("0")
                size = timedelta(hours=int(hours) + float(fraction), minutes=int(minutes))
                return -size if sign == "-" else size
        for statement, words in statements.items():
            if re.search(r"(?<!not )(?<!not in )\b(utc?|gmt|universal)\b", words):
                return timedelta()
            if ZONE_NAME.search(words):
                raise sheet.error(
                    f"'{statement[:80]}' says that the times are not UTC. Convert them, or put "
                    "their offset there, as in UTC+2"
                )
    return timedelta()


def _means_something_else(
    column: Column, previous: str | None, columns: list[Column], hints: Hints
) -> bool:
    """Whether the label means something else: Min beside Max, or a lone Ms (a Mach number)."""
    name = _name(column.label)
    if name not in ("min", "ms", "ss", "sec", "mi") or hints.name_for(column.label):
        return False
    names = {_name(each.label) for each in columns}
    if name == "min" and "max" in names and previous != "hour":
        return True
    return name != "min" and previous is None


def _on_the_rows(comment: str) -> str:
    """Keep what a comment says of the rows' times, not of the file's or of an event's."""
    clauses = []
    for clause in re.split(r";|\. ", normalised(comment)):
        if ABOUT_EVERY_ROW.search(clause):
            clauses.append(clause)
        elif ABOUT_THE_TIMES.search(clause) and not ABOUT_THE_FILE.search(clause):
            clauses.append(MOMENT.sub("", clause))
    return "; ".join(clauses)


def _role(column: Column, previous: str | None, next_label: str, hints: Hints) -> str | None:
    if mapped := hints.name_for(column.label):
        if mapped not in TIME_NAMES:
            return None
        return "stamp" if mapped == "time" else mapped
    name = _name(column.label)
    if name in FOLLOWERS.get(previous or "", {}):
        return FOLLOWERS[previous or ""][name]
    if name in ("y", "mm") and _name(next_label) in ("m", "mm", "mo", "dd"):
        return "year" if name == "y" else "month"
    if name in STAMPS:
        return "stamp"
    if (name in UNNAMED or PART_BY_ALIAS.get(name) == "day") and is_date(first_cell(column)):
        return "stamp"
    return PART_BY_ALIAS.get(name)


def _name(label: str) -> str:
    """Join a label's words, without those that give its zone or its format."""
    text = normalised(label)
    if FORMAT.match(text) and re.search(r"dd|hh:mm", text):
        return "date" if "dd" in text else "time"
    text = re.split(r"[(\[]| since | at cent(?:er|re) ", text)[0]
    text = ZONE_NAME.sub(" ", ZONE_OFFSET.sub("utc", text))
    words = re.findall(r"[^\W_]+", FORMAT.sub("", text) or text)
    if "".join(words) in PART_BY_ALIAS:
        return "".join(words)
    return "".join([word for word in words if word not in IGNORED_WORDS] or words)
