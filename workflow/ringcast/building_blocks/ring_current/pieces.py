"""Working through many rows a few at a time."""

import numpy as np

ROWS_AT_ONCE = 256  # few enough to fit the processor's cache


def pieces(rows: np.ndarray) -> list[np.ndarray]:
    """The rows in order, `ROWS_AT_ONCE` at a time."""
    return [rows[start : start + ROWS_AT_ONCE] for start in range(0, len(rows), ROWS_AT_ONCE)]
