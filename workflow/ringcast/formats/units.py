"""Units and frames, as labels and comments spell them."""

import re
import unicodedata
from typing import NamedTuple

KELVIN_PER_EV = 11604.518


class Unit(NamedTuple):
    name: str
    standard: str  # ringcast's unit of the same dimension
    factor: float  # from this unit to the standard one


PER_SECOND = r" ?(/|per|p|\.|·)? ?s(ec(ond)?)?( ?-? ?1)?"
COUNT_PER = r"((n|#|p|1|no\.?|num|particles|protons|ions) ?)?(/|per)? ?"
SPELLINGS = {
    Unit("nT", "nT", 1): r"nt|n(ano)? ?teslas?|gammas?|γ",
    Unit("pT", "nT", 1e-3): r"pt|pico ?teslas?",
    Unit("µT", "nT", 1e3): r"[μu]t|micro ?teslas?",
    Unit("tesla", "nT", 1e9): r"teslas?",
    Unit("gauss", "nT", 1e5): r"gauss|oersteds?",
    Unit("km/s", "km/s", 1): rf"(km|kilomet(er|re)s?){PER_SECOND}|kps",
    Unit("m/s", "km/s", 1e-3): rf"(m|met(er|re)s?){PER_SECOND}",
    Unit("cm/s", "km/s", 1e-5): rf"cm{PER_SECOND}",
    Unit("km/h", "km/s", 1 / 3600): r"km ?(/|per|p)? ?h(r|our)?|kph",
    Unit("mph", "km/s", 1.609344 / 3600): r"mph|miles (per|an) hour",
    Unit("miles/s", "km/s", 1.609344): rf"(mi|miles?) ?(/|per){PER_SECOND}",
    Unit("cm⁻³", "cm⁻³", 1): rf"{COUNT_PER}(cc|cm[^a-z0-9]{{0,3}}3|cubic (cm|centimet(er|re)))",
    Unit("m⁻³", "cm⁻³", 1e-6): rf"{COUNT_PER}(m ?-? ?3|cubic met(er|re))",
    Unit("K", "K", 1): r"(deg(rees?)?\.? ?|°)?(k|kelvins?)",
    Unit("kK", "K", 1e3): r"kk|kilo ?kelvins?",
    Unit("MK", "K", 1e6): r"mk|mega ?kelvins?",
    Unit("eV", "K", KELVIN_PER_EV): r"ev|electron ?volts?",
    Unit("keV", "K", 1e3 * KELVIN_PER_EV): r"kev",
    Unit("sfu", "sfu", 1): r"s\.?f\.?u\.?|solar flux units?|1e-22.*hz(-1)?",
}
SCALE = r"(?:[x×]? ?(?P<scale>1e[-+]?\d+|10+|0\.0*1) ?[x×]? ?)?"
PATTERNS = {
    unit: re.compile(rf"(?<![a-z0-9.]){SCALE}(?:{spelling})(?![a-z0-9])")
    for unit, spelling in SPELLINGS.items()
}
# A lone letter is a unit only where nothing else could be meant: B_T is not in tesla.
LONE_LETTERS = {"t": "tesla", "g": "gauss"}

USABLE_FRAMES = ("GSM", "GSE")
FRAME = re.compile(
    r"gsm|gsec?|rtn|(?<![a-z])(?:heeq?|hci|hgi|hae|gei|gci|geo|sm|mso|vso|srf|j2000)(?![a-z0-9])"
)
FRAMES_IN_FULL = {
    r"(geocentric )?solar[ -]magnetospheric": "gsm",
    r"(geocentric )?solar[ -]ecliptic": "gse",
    r"solar[ -]magnetic(?= coord| frame|\)|$)": "sm",
    r"radial[-, ]+tangential[-, ]+(and )?normal": "rtn",
}


def normalised(text: str) -> str:
    """Put the text in lower case, with spaces for underscores and no mark-up of powers."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    text = re.sub(r"10(\^|\*\*)\{?([-+]?\d+)", r"1e\2", text)
    text = re.sub(r"\*\*|![udnae]|\\mathrm|[\^{}$\\]", "", text)
    text = " ".join(text.replace("_", " ").split())
    for in_full, short in FRAMES_IN_FULL.items():
        text = re.sub(in_full, short, text)
    return text


def take_units(text: str) -> tuple[set[Unit], str]:
    """Split normalised text into its units and the rest."""
    found = set()
    for unit, pattern in PATTERNS.items():
        found |= {_scaled(unit, match["scale"]) for match in pattern.finditer(text)}
        text = pattern.sub(" ", text)
    return found, text


def take_frames(text: str) -> tuple[set[str], str]:
    """Split normalised text into its coordinate frames and the rest."""
    return {frame_name(word) for word in FRAME.findall(text)}, FRAME.sub(" ", text)


def frame_name(word: str) -> str:
    return "GSE" if word == "gsec" else word.upper()


def with_lone_letters(text: str) -> str:
    """Spell out T and G as tesla and gauss, in normalised text that stands where a unit would."""
    return re.sub(r"(?<![\w/])[tg](?!\w| ?[-+] ?\d)", lambda letter: LONE_LETTERS[letter[0]], text)


def _scaled(unit: Unit, scale: str | None) -> Unit:
    if scale is None:
        return unit
    return Unit(f"{scale} {unit.name}", unit.standard, float(scale) * unit.factor)
