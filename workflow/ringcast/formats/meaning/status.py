"""Status columns: the quality flags that say which rows are good."""

import re
from dataclasses import dataclass

import pandas as pd

from ringcast.formats.cells import as_text, coerced
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.labels import read_label
from ringcast.formats.meaning.vocabulary import KNOWN_WORDS, QUANTITY_BY_NAME
from ringcast.formats.sheet import Column, Sheet, sample
from ringcast.formats.units import normalised, take_frames
from ringcast.quantities import ACTIVITY

IMF = ("b", "bx", "by", "bz")
PLASMA = ("speed", "vx", "vy", "vz", "density", "temperature", "thermal_speed")
GROUPS: dict[str, tuple[str, ...]] = dict.fromkeys(["mag", "mfi", "imf", "field", "b"], IMF)
GROUPS |= dict.fromkeys(["plasma", "swe", "swepam", "proton", "fc", "fit"], PLASMA)
GROUPS["v"] = ("speed", "vx", "vy", "vz")

TRUE_IS_GOOD = {"active", "valid", "validity", "good", "ok", "usable"}
TRUE_IS_BAD = {"bad", "invalid", "inactive", "suspect", "flagged", "reject", "rejected", "masked"}
CODED = {"quality", "qual", "status", "flag", "flags", "qc", "qa", "q", "qf", "dq", "dqf", "s"}
CODED |= {"qflag", "qualityflag", "dataquality", "flag1"}
IGNORED_WORDS = {"is", "overall", "code", "level", "record", "sample", "indicator", "row"}
IGNORED_WORDS |= {"instrument", "sensor", "spacecraft", "measurement", "processing", "health"}
IGNORED_WORDS |= {"error", "range", "telemetry", "convergence", "max"}
ALWAYS_STATUS = {"quality", "qc", "status"}  # whatever stands beside them, but for these:
SPACE_WEATHER_WORDS = {"storm", "substorm", "event", "alert", "warning", "forecast", "aurora", "kp"}
# NOAA's and NASA's own columns, in which 0 is good
AGENCY_CODES = re.compile(r"overall quality|q flag|dqf|qf \w+|flag1|max \w+ flag")
# In Wind's plasma, 0 is a failed fit and 1 a doubtful peak. Higher values concern the helium.
FIT_FLAG = "fit flag"
FAILED_FITS = (0, 1)

TRUE = {"true", "t", "yes", "y", "1", "1.0"}
FALSE = {"false", "f", "no", "n", "0", "0.0"}
GOOD = {"good", "ok", "okay", "nominal", "normal", "valid", "pass", "active", "final", "definitive"}
GOOD |= {"observed", "def", "pre", "now"}  # GFZ's are definitive, preliminary and nowcast
GOOD |= {"provisional", "preliminary", "quicklook", "quick-look", "realtime", "real-time"}
BAD = {"bad", "suspect", "error", "invalid", "fail", "failed", "poor", "fill", "inactive"}
BAD |= {"no data", "nodata", "questionable", "rejected"}
GOOD_CODE = re.compile(
    r"(?<![\d.-])(\d+) ?(?:=|:|-|is|means|for) ?(?:good|ok|nominal|normal|valid)"
)


@dataclass(frozen=True)
class Status:
    column: Column
    is_bad: pd.Series
    quantities: tuple[str, ...] | None  # None is all of them


def read_statuses(sheet: Sheet, columns: list[Column], hints: Hints) -> list[Status]:
    """Read those of these columns that are a status. Refuse one whose values are unclear."""
    # NOAA's overall quality sums up dozens of flags.
    summed_up = any(normalised(column.label) == "overall quality" for column in columns)
    statuses = []
    for column in columns:
        words = _words(column)
        name = hints.name_for(column.label)
        if name is None and summed_up and "flag" in words:
            continue
        if name is None and words in (["s"], ["q"]) and (coerced(sample(column.cells)) % 1).any():
            continue  # fractions, as of an entropy
        scope = _scope(column, words, sheet.columns)
        if name is None and scope and scope[0] in ACTIVITY:
            continue  # such as ap_status, which may be a storm level
        if name == "quality" or (name is None and _is_status(words) and scope != ()):
            is_bad = _is_bad(sheet, column, words, hints)
            statuses.append(Status(column, is_bad, scope or None))
            if is_bad.any():
                marked = f"Rows that '{column.label}' marks as bad ({is_bad.sum():,})"
                sheet.notes.append(f"{marked} are not used.")
    return statuses


def _words(column: Column) -> list[str]:
    name = re.split(r"[(\[]", normalised(column.label))[0]
    return re.findall(r"[a-z0-9]+", take_frames(name)[1].replace("sym-h", "symh"))


def _is_status(words: list[str]) -> bool:
    """Whether a label's words name a status, as bz_flag does and storm_flag does not."""
    if ALWAYS_STATUS & set(words):
        return not SPACE_WEATHER_WORDS & set(words)
    marks = TRUE_IS_GOOD | TRUE_IS_BAD | CODED
    if len(words) > 1:
        marks = marks - {"s"}
    neutral = KNOWN_WORDS | IGNORED_WORDS | set(GROUPS) | set(QUANTITY_BY_NAME)
    return bool(marks & set(words)) and set(words) <= marks | neutral


def _scope(column: Column, words: list[str], columns: list[Column]) -> tuple[str, ...] | None:
    """List the quantities that a status applies to. Pdyn_status, beside Pdyn, applies to none."""
    for word in reversed(words):
        if word in GROUPS:
            return GROUPS[word]
        if word in QUANTITY_BY_NAME:
            return (QUANTITY_BY_NAME[word],)
    subject = re.sub(r"(?i)[_ ](status|quality|flag|qc)\b", "", column.label)
    if subject != column.label and subject in (each.label for each in columns):
        return tuple(filter(None, [read_label(subject).quantity]))
    return None


def _is_bad(sheet: Sheet, column: Column, words: list[str], hints: Hints) -> pd.Series:
    """Mark the rows that the status calls bad. A blank status is not bad."""
    values = pd.Series(column.cells.dropna().unique())
    text = as_text(values).str.lower().dropna()
    codes = coerced(text)
    if text.isin(GOOD | BAD).all():
        is_bad = text.isin(BAD)
    elif text.isin(TRUE | FALSE).all() and set(words) & (TRUE_IS_GOOD | TRUE_IS_BAD):
        is_bad = text.isin(TRUE if set(words) & TRUE_IS_BAD else FALSE)
    elif normalised(column.label) == FIT_FLAG:
        is_bad = codes.isin(FAILED_FITS)
    elif good_codes := _good_codes(sheet, column, codes, hints):
        is_bad = ~codes.isin(good_codes) & ~(text.isin(FALSE) & (0 in good_codes))
    else:
        raise sheet.error(
            f"'{column.label}' seems to say which rows are good, but not how: it holds "
            f"{', '.join(text[:5].str.slice(0, 20))}. If 0 is good and all else bad, say so with "
            f"{hints.how_to_map(column.label, 'quality')}; to ignore it, map it to unused"
        )
    return column.cells.isin(values[text.index[is_bad]])


def _good_codes(sheet: Sheet, column: Column, codes: pd.Series, hints: Hints) -> set[int]:
    """Find the good codes, from the user, a legend or the agency's convention. Empty if unknown."""
    if hints.name_for(column.label) == "quality":
        return {0}
    label = normalised(column.label)
    mention = re.compile(rf"(?<![a-z0-9]){re.escape(label)}(?![a-z0-9])")
    legends = [comment for comment in sheet.comments if mention.search(normalised(comment))]
    legend = normalised(" ".join([column.label, column.unit, column.description, *legends]))
    if stated := GOOD_CODE.findall(legend):
        return set(map(int, stated))
    is_noaas = any(each and each.label == "time_tag" for each in [sheet.time, *sheet.columns])
    is_by_agency = AGENCY_CODES.fullmatch(label) or (is_noaas and label == "quality")
    return {0} if is_by_agency or (codes == 0).all() else set()
