"""The ring current's constants in the weights of the one-unit linear Elman network."""

from typing import Any

import pandas as pd

from ringcast.report.page import Page
from ringcast.report.results import Results
from ringcast.series.ak1 import TAU, A

LABELS = {
    "fold": "Fold",
    "coupling": "Coupling (nT/h per mV/m)",
    "decay_hours": "Decay time (h)",
    "offset": "Offset (nT/h)",
}


def add(page: Page, results: Results, section: dict[str, Any]) -> None:
    """Tabulate the constants of the section's first model in each fold, and those of AK1."""
    learned = results.analysis_table("constants", "constants", section["models"][:1])
    ak1 = pd.DataFrame([{"fold": "AK1", "coupling": A, "decay_hours": TAU, "offset": 0.0}])
    table = pd.concat([learned, ak1])[list(LABELS)].rename(columns=LABELS)
    page.heading("Ring current constants learned by one unit")
    caption = "Read from the weights of the linear Elman network, beside AK1's own."
    page.table("constants", table, caption)
