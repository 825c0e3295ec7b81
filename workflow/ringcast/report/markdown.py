"""Tables written into the manual, between marker comments."""

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from ringcast.files import write_text
from ringcast.report.page import cell_text

MARKED = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def fill_tables(path: Path, table_named: Callable[[str], pd.DataFrame | None]) -> None:
    """A table that has no results here keeps what it had."""

    def fill(found: re.Match) -> str:
        table = table_named(found[2])
        return found[0] if table is None else found[1] + markdown(table) + found[3]

    write_text(path, MARKED.sub(fill, path.read_text(encoding="utf-8")))


def markdown(table: pd.DataFrame) -> str:
    fine = table.select_dtypes("float").abs().max() < 1
    digits = [3 if fine.get(name, False) else 2 for name in table]
    rows = [
        list(map(str, table)),
        ["---"] * len(digits),
        *(list(map(cell_text, row, digits)) for row in table.itertuples(index=False)),
    ]
    return "".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |\n" for row in rows
    )
