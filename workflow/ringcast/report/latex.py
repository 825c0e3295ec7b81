"""A table as LaTeX. It needs only the package booktabs, and compiles with pdfLaTeX."""

import re
import textwrap
import unicodedata

from ringcast.report.cells import Cell, Column

ALIGNMENT = {"number": "r", "words": "l", "sentence": r"p{0.3\linewidth}"}
LETTERS_IN_A_HEAD = 14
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
HYPHEN_AS_MINUS = re.compile(r"(?<![\w-])-(?=\d)")


def as_latex(columns: list[Column], caption: str, warnings: list[str]) -> str:
    """Write a bare tabular, for the user's own table environment. Warnings go in its last rows."""
    alignment = "".join(ALIGNMENT[column.kind] for column in columns)
    lines = [f"% {line}" for line in textwrap.wrap(escaped(caption), 98)]
    lines += [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule"]
    lines += [_row([_head(column) for column in columns]), r"\midrule"]
    for cells in zip(*(column.cells for column in columns), strict=True):
        lines += _rows(cells)
    lines.append(r"\bottomrule")
    for warning in warnings:
        text = rf"\footnotesize {escaped(warning)}"
        lines.append(_row([rf"\multicolumn{{{len(columns)}}}{{l}}{{{text}}}"]))
    return "\n".join([*lines, r"\end{tabular}", ""])


def _head(column: Column) -> str:
    """Format a column's heading, which may take several lines above numbers."""
    lines = textwrap.wrap(column.head.text, LETTERS_IN_A_HEAD, break_long_words=False)
    if column.kind != "number" or len(lines) < 2:
        return escaped(column.head.text)
    return r"\shortstack[r]{" + r"\\".join(map(escaped, lines)) + "}"


def _rows(cells: tuple[Cell, ...]) -> list[str]:
    """Format a row of scores, and a row below it for each line of details."""
    texts = [
        rf"\textbf{{{escaped(cell.text)}}}" if cell.is_best else escaped(cell.text)
        for cell in cells
    ]
    rows = [_row(texts)]
    for line in range(max(len(cell.details) for cell in cells)):
        details = ["".join(cell.details[line : line + 1]) for cell in cells]
        rows.append(_row([rf"{{\scriptsize {escaped(text)}}}" if text else "" for text in details]))
    return rows


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def escaped(text: str) -> str:
    """Escape text for LaTeX. A letter that pdfLaTeX has no font for prints as its code point."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    text = HYPHEN_AS_MINUS.sub("−", text)
    return "".join(map(_letter, text)).replace("--", "-{}-{}")  # or they would make a dash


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
