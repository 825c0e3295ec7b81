"""Any text as LaTeX that pdfLaTeX compiles, and an estimate of its printed width."""

import re
import unicodedata

SIGNS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # at a row's start they would be options of \\
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": "$<$",
    ">": "$>$",
    '"': r"\texttt{\char34}",
    "`": "{`}",  # after ! or ? it would make another sign
    "−": "$-$",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "°": r"$^\circ$",
    "⁻": "$^-$",
    "²": "$^2$",
    "³": "$^3$",
    "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}",
    "‘": "{`}",
    "’": "'",
    "µ": r"$\mu$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
}
GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
# Widths in points, in Computer Modern at 10 pt, each rounded up. Any other sign counts as `WIDE`.
WIDTHS = {
    2.8: "il.,:;!'[]|",
    3.9: " fjt-()rI",
    5.0: 'acegosz0123456789/*_–"',
    5.6: "bdhknpquvxyJS",
    7.8: "wABCDEFGHKLNOPQRTUVXYZ−±×<>=+≤≥&",
}
WIDTH_OF = {letter: width for width, letters in WIDTHS.items() for letter in letters}
WIDE = 10.3
HYPHEN_AS_MINUS = re.compile(r"(?<![\w-])-(?=\d)")


def escaped(text: str) -> str:
    """Escape text for LaTeX. A letter that pdfLaTeX has no font for prints as its code point."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    text = HYPHEN_AS_MINUS.sub("−", text)
    return "".join(map(_letter, text)).replace("--", "-{}-{}")  # or they would make a dash


def width_of(text: str) -> float:
    """Estimate the width of text at 10 pt, in points. It errs on the wide side."""
    text = HYPHEN_AS_MINUS.sub("−", unicodedata.normalize("NFC", text))
    printed = [_letter(letter) if "U+" in _letter(letter) else letter for letter in text]
    return sum(WIDTH_OF.get(letter, WIDE) for letter in "".join(printed))


def _letter(letter: str) -> str:
    if letter in SIGNS:
        return SIGNS[letter]
    if letter.isascii() and letter.isprintable():
        return letter
    if letter in GREEK:
        name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.capitalize() if letter.isupper() else name.lower()}$"
    parts = unicodedata.normalize("NFD", letter)
    base, accent = parts[0], parts[1:]
    if base.isascii() and accent in ACCENTS:
        return f"\\{ACCENTS[accent]}{{{base}}}"
    return f"{{[}}U+{ord(letter):04X}]"
