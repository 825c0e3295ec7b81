"""What a column's label says: its quantity, unit and frame."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ringcast.formats.units import Unit, normalised, take_frames, take_units, with_lone_letters
from ringcast.quantities import READABLE

ALIASES = {alias: key for key, each in READABLE.items() for alias in each.labels.split()}
ALIASES |= {"br": "br", "bn": "bn"}  # these two show that a Bt beside them is not the magnitude
LESSER_ALIASES = {
    alias: key for key, each in READABLE.items() for alias in each.lesser_labels.split()
}
QUANTITY_BY_ALIAS = ALIASES | LESSER_ALIASES
PLAIN_FILLERS = set(
    """sw solar wind imf field proton ion plasma flow bulk index average nonlin
    """.split()  # noqa: SIM905
)
# These make a second choice: bz_mean is Bz unless there is a bz.
LESSER_FILLERS = set(
    """interplanetary magnetic protons ions avg averaged mean med median component comp value values
    data coordinates coords frame in of the and hourly observed obs measured final definitive
    provisional quicklook realtime rt rtsw kyoto wdc omni ace dscovr noaa swpc l1 mfi swe swepam fc
    moment mom preliminary
    """.split()  # noqa: SIM905
)
FILLERS = PLAIN_FILLERS | LESSER_FILLERS
# These are neither a unit nor a frame, and leave the quantity what it is.
HARMLESS = set(
    """shifted propagated interpolated smoothed filled cleaned raw daily minute level l2 at from to
    earth bow shock nose real time quick look total scalar radial up positive
    """.split()  # noqa: SIM905
)
# In brackets, several words or a participle are a remark. But not if they say that
# the numbers are in another unit, frame or scale;
CHANGES_THE_NUMBERS = re.compile(
    r"\b(log|ln\b|(re)?scal[ei]|normali|standard|z.?score|detrend|anomal|diff|change|abs|squar"
    r"|inver|revers|flip|negat|southward|positive south|times|multipl|divid|tenths|hundred|thousand"
    r"|per\b|deg|units?\b|coord|frame|system|ax[ei]s|aligned|fixed|rotat|convert|subtract|deviat"
    r"|varia|x ?\d)|^ *in \w+ *$"
)
# nor if they say which component or kind a name such as B or V stands for.
NARROWS = re.compile(r"\b(b?[xyzrn]|component|north|south|east|dusk|along|thermal|helium)\b")
DENIAL = re.compile(r"^\W*(w/o?|with|without|not?|[ie][nx]cl\w*)\b|checked|controlled|removed")
# Words that make a column something other than the measurement
QUALIFIERS = set(
    """rms sigma std sd stdev err error uncertainty min max minimum maximum lag lagged previous
    predicted prediction pred forecast model modelled modeled corrected star alpha alphas he
    electron electrons flag quality status count perp par parallel perpendicular
    """.split()  # noqa: SIM905
)
# CDAWeb's marks for a component, for OMNI, for protons and for a time in mid-hour; and cadences
NOISE = re.compile(
    r"\(@[^)]*\)|^1au ip\b|^p\+|1800$|^\d-?[hm] "
    r"|(?<![a-z0-9.])\d+[- ]?(sec|min|minute|hr|hour|h|s)s?(?![a-z0-9])"
)
# Between the words of SolarWindSpeed and BzIMF, and of Bz..nT..GSM. as R writes it
WORD_BREAK = re.compile(r"(?<=[a-z])(?<!\bn)(?<![_.]n)(?=[A-Z])|(?<=[A-Za-z])\.+(?=[A-Za-z]|$)")
IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
NO_UNIT = {"-", "--", "n/a", "na", "none", "null"}


@dataclass(frozen=True)
class Label:
    quantity: str | None
    units: frozenset[Unit]
    frames: frozenset[str]
    unknown: str  # what stands where a unit or a frame would, and is neither
    preference: int  # of several labels for one quantity, the lowest is taken


@lru_cache(maxsize=4096)
def read_label(label: str, unit: str = "") -> Label:
    """From a label such as "BZ, nT (GSE)" or Bz_nT_GSE, and what a row of units adds to it."""
    as_written = _read(label, unit)
    if as_written.quantity or not WORD_BREAK.search(label):
        return as_written
    in_words = _read(WORD_BREAK.sub(" ", label), unit)
    return (
        replace(in_words, preference=in_words.preference + 1) if in_words.quantity else as_written
    )


def _read(label: str, unit: str) -> Label:
    text, stated = (NOISE.sub(" ", normalised(each)) for each in (label, unit))
    all_words = _words(text)
    text, stated = (IN_BRACKETS.sub(_without_remarks, each) for each in (text, stated))
    has_remark = _words(text) != all_words
    name, *brackets = re.split(r"[,(\[]", text, maxsplit=1)
    stated = "" if stated.strip() in NO_UNIT else stated
    aside = with_lone_letters(" ".join([*brackets, stated]))

    name_frames, name = take_frames(name)
    aside_frames, aside = take_frames(aside)
    name_units, name = _take_trailing_units(name)
    aside_units, aside = take_units(aside)
    units = name_units | aside_units

    alias, unknown = _alias(_words(name), _words(aside))
    quantity = QUANTITY_BY_ALIAS.get(alias) or _implied(label, alias, units)
    unknown = [word for word in unknown if word not in HARMLESS]
    if alias == "vt" and "RTN" in name_frames | aside_frames:  # a component, and not the total
        quantity = None
    has_lesser_filler = bool(LESSER_FILLERS & set(name.split()))
    return Label(
        quantity=None if QUALIFIERS & set(unknown) else quantity,
        units=frozenset(units),
        frames=frozenset(name_frames | aside_frames),
        unknown=" ".join(unknown),
        preference=(alias in LESSER_ALIASES) + has_lesser_filler + has_remark,
    )


def _without_remarks(brackets: re.Match[str]) -> str:
    """Such as (nT) for (nT, despiked by hand). Units and frames stay."""
    is_component = bool(re.search(r"[bv] ?[xyz]", brackets.string[: brackets.start()]))
    kept = []
    for part in re.split("[,;]", brackets[1]):
        rest = take_units(take_frames(with_lone_letters(part))[1])[1]
        if _is_remark(rest, is_component):
            part = re.sub(rf"\b({'|'.join(_words(rest))})\b", " ", part)
        kept.append(part)
    return f"({','.join(kept)})"


def _is_remark(text: str, of_a_component: bool) -> bool:
    words = _words(text)
    if not words or CHANGES_THE_NUMBERS.search(text):
        return False
    if QUALIFIERS & set(words) and not DENIAL.search(text):
        return False
    if NARROWS.search(text) and not of_a_component:
        return False
    return bool(re.search(r"\w\W+\w|ed\b|\bv\d", text) or NARROWS.search(text))


def with_component_letters(labels: list[str]) -> list[str]:
    """BGSM_0, BGSM_1 and BGSM_2 as BGSM x, y and z; and so for three that count from 1."""
    numbered = {label: re.fullmatch(r"(.*[^\d_ \[(])[_ \[(]*(\d)[])]?", label) for label in labels}
    numbers: dict[str, list[str]] = {}
    for match in filter(None, numbered.values()):
        numbers.setdefault(match[1], []).append(match[2])

    def lettered(label: str) -> str:
        match = numbered[label]
        if not match or (counted := sorted(numbers[match[1]])) not in (list("012"), list("123")):
            return label
        return f"{match[1]} {'xyz'[counted.index(match[2])]}"

    return list(map(lettered, labels))


def _take_trailing_units(name: str) -> tuple[set[Unit], str]:
    """The first word is a name even if it could be a unit, as in N_cc."""
    first, rest = re.findall(r"(?s)(\W*\w*)(.*)", name)[0]
    units, rest = take_units(rest)
    return units, f"{first} {rest}"


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=dst) ?\*", " star", text))
    if "sym" not in words:  # elsewhere H is hydrogen
        words = [word for word in words if word != "h"]
    return [word for word in words if word not in FILLERS]


def _alias(name: list[str], aside: list[str]) -> tuple[str, list[str]]:
    """The words that name the column, joined, and those that are left over."""
    whole = "".join(name + aside)
    if whole in QUANTITY_BY_ALIAS:
        return whole, []
    alias = "".join(name)
    named = QUANTITY_BY_ALIAS.get(alias)
    return alias, [word for word in aside if not named or QUANTITY_BY_ALIAS.get(word) != named]


def _implied(label: str, alias: str, units: set[Unit]) -> str | None:
    """A quantity that the name gives only together with the word "proton"."""
    if not re.search(r"proton|^p\+", label.lower()):
        return None
    if alias == "w":
        return "thermal_speed"
    is_per_volume = any(unit.standard == "cm⁻³" for unit in units)
    return "density" if is_per_volume and not alias else None
