"""Parsing a column's label. It names a quantity only if every part of it is understood."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ringcast.formats.meaning import vocabulary
from ringcast.formats.meaning.vocabulary import KNOWN_WORDS, QUANTITY_BY_NAME
from ringcast.formats.units import Unit, normalised, take_frames, take_units, with_lone_letters

# Between the words of SolarWindSpeed and BzIMF, and of Bz..nT..GSM. as R writes it
WORD_BREAK = re.compile(r"(?<=[a-z])(?<!\bn)(?<![_.]n)(?=[A-Z])|(?<=[A-Za-z])\.+(?=[A-Za-z]|$)")
WORD = re.compile(r"[^\W_]+|[*+%|'′=×]")  # a sign counts: Dst* is not Dst
NO_UNIT = {"-", "--", "n/a", "na", "none", "null"}
IN_RTN = {"br", "bn"}  # which show that a Bt beside them is not the magnitude


@dataclass(frozen=True)
class Label:
    quantity: str | None
    units: frozenset[Unit]
    frames: frozenset[str]
    preference: int = 0  # of several labels for one quantity, the lowest is taken
    resembles: str | None = None  # the quantity that it would be without its `unknown` words
    unknown: str = ""


@lru_cache(maxsize=4096)
def read_label(label: str, unit: str = "") -> Label:
    """Read a label such as "BZ, nT (GSE)" or Bz_nT_GSE, with its cell in a row of units."""
    as_written = _read(label, unit)
    in_words = _read(WORD_BREAK.sub(" ", label), unit)
    if in_words.quantity and not as_written.quantity:
        return replace(in_words, preference=in_words.preference + 1)
    return as_written


def _read(label: str, unit: str) -> Label:
    unit = "" if normalised(unit) in NO_UNIT else unit
    text, stated = (vocabulary.with_phrases_read(normalised(each)) for each in (label, unit))
    name, *brackets = re.split(r"[,(\[]", text, maxsplit=1)
    name_frames, name = take_frames(name)
    aside_frames, aside = take_frames(with_lone_letters(" ".join([*brackets, stated])))
    name_units, name = _take_trailing_units(name)
    aside_units, aside = take_units(aside)
    nothing = Label(
        None, frozenset(name_units | aside_units), frozenset(name_frames | aside_frames)
    )

    words = WORD.findall(f"{name} {aside}")
    spelling, unknown = _spelling([word for word in words if word not in KNOWN_WORDS])
    quantity = QUANTITY_BY_NAME.get(spelling) or _of_protons(words, spelling, nothing.units)
    if spelling in IN_RTN or (spelling == "bt" and "RTN" in nothing.frames):
        return replace(nothing, quantity="bz", frames=frozenset(["RTN"]))  # which is then refused
    if not quantity or (spelling == "vt" and "RTN" in nothing.frames):
        return nothing
    unknown += [word for word in words if word in vocabulary.foreign_words(quantity, spelling)]
    if unknown:
        return replace(nothing, resembles=quantity, unknown=" ".join(unknown))
    is_exact = words == [quantity]
    is_lesser = spelling in vocabulary.LESSER_NAMES or label.startswith("Ap")  # the mean of ap
    preference = is_lesser + len(vocabulary.LESSER_WORDS.intersection(words)) - is_exact
    return replace(nothing, quantity=quantity, preference=preference)


def _spelling(words: list[str]) -> tuple[str, list[str]]:
    """Join the longest run of first words that names a quantity. Return the rest, less synonyms."""
    for count in range(len(words), 0, -1):
        spelling = "".join(words[:count])
        if quantity := QUANTITY_BY_NAME.get(spelling):
            rest = [word for word in words[count:] if QUANTITY_BY_NAME.get(word) != quantity]
            return spelling, rest
    return "".join(words), []


def _of_protons(words: list[str], spelling: str, units: frozenset[Unit]) -> str | None:
    """Find a quantity that the name gives only together with the word "proton"."""
    if not {"proton", "protons"} & set(words):
        return None
    if spelling == "w":
        return "thermal_speed"
    is_per_volume = any(unit.standard == "cm⁻³" for unit in units)
    return "density" if is_per_volume and not spelling else None


def _take_trailing_units(name: str) -> tuple[set[Unit], str]:
    """Split off units after the first word, which is a name even if it could be a unit: N_cc."""
    first, rest = re.findall(r"(?s)(\W*\w*)(.*)", name)[0]
    units, rest = take_units(rest)
    return units, f"{first} {rest}"


def with_component_letters(labels: list[str]) -> list[str]:
    """Write BGSM_0, BGSM_1 and BGSM_2 as BGSM x, y and z; and so for three that count from 1."""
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
