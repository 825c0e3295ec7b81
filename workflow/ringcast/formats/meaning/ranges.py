"""Each quantity's valid range, and the fill values that stand for a gap."""

import numpy as np

from ringcast.quantities import QUANTITIES

NINES = [999, 999.9, 999.99, 9999, 9999.9, 9999.99, 88888, 99999, 99999.9, 99999.99, 999999]
NINES += [999999.9, 9999999, 9999999.9]
ROUNDED_NINES = [1e4, 1e5, 1e6, 1e7]  # as they come out when printed with few digits
BELOW_ZERO = [-1, -9, -9.9, -99, -99.9, -99.99, -100, -1000]  # of what cannot be negative
HUGE = 1e20


def is_fill(values: np.ndarray, quantity: str | None = None) -> np.ndarray:
    """Mark the fill values. Name the quantity if the values are in its standard unit."""
    fills = [sign * size for size in NINES + ROUNDED_NINES for sign in (1, -1)]
    if quantity:
        described = QUANTITIES[quantity]
        fills = [fill for fill in fills if not 0 < fill <= described.nines_up_to]
        fills += BELOW_ZERO if described.possible[0] >= 0 else []
    with np.errstate(over="ignore"):
        single = values.astype(np.float32)  # so that 999.9 matches in either precision
    found = np.abs(single) > HUGE
    highest_below = max(fill for fill in fills if fill < 0)
    lowest_above = min(fill for fill in fills if fill > 0)
    suspects = (single <= highest_below) | (single >= lowest_above)  # few, which saves time
    found[suspects] |= np.isin(single[suspects], np.array(fills, np.float32))
    return found


def is_possible(values: np.ndarray, quantity: str) -> np.ndarray:
    lowest, highest = QUANTITIES[quantity].possible
    return (values >= lowest) & (values <= highest)


def is_plausible(values: np.ndarray, quantity: str, in_a_storm: bool = False) -> bool:
    """Whether a whole column, without its fills, could be this quantity in its standard unit."""
    values = values[~np.isnan(values) & (values != 0)]
    if not len(values):
        return True
    smallest, largest = QUANTITIES[quantity].typical
    largest = np.inf if in_a_storm else largest
    is_typical = smallest <= np.median(np.abs(values)) <= largest
    return bool(is_typical and is_possible(values, quantity).mean() >= 0.5)
