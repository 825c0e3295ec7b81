"""Published scores. Lines that start with # say where they come from."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.packing import read_text
from ringcast.formats.small_tables import read_rows

COLUMNS = ["label", "counterpart", "lead_minutes", "storm", "metric", "value"]


def read_published(path: Path | None) -> pd.DataFrame:
    """Read the scores. One with no storm is pooled. `counterpart` names our reimplementation."""
    rows = read_rows(path, lambda names: names >= set(COLUMNS), ", ".join(COLUMNS)) if path else []
    table = pd.DataFrame([row.cells for row in rows], columns=COLUMNS)
    try:
        for name in ("lead_minutes", "value"):
            table[name] = [float(text.replace(",", ".").replace("−", "-")) for text in table[name]]
        table = table.astype({"lead_minutes": int, "value": float})
    except ValueError as error:
        raise RingcastError(f"{path}: a lead time or score is not a number ({error}).") from error
    table["metric"] = table["metric"].str.lower()
    table["storm"] = table["storm"].mask(table["storm"] == "")
    lines = read_text(path).splitlines() if path else []
    table.attrs["note"] = " ".join(line.strip("# \t") for line in lines if line.startswith("#"))
    return table
