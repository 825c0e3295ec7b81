"""The values that each quantity can take, and those that stand for none."""

from typing import NamedTuple

import numpy as np


class Limits(NamedTuple):
    unit: str
    possible: tuple[float, float]  # single values
    typical: tuple[float, float]  # the median size over a file


COMPONENT = Limits("nT", possible=(-300, 300), typical=(1e-3, 80))
CROSSFLOW = Limits("km/s", possible=(-900, 900), typical=(0, 500))
INDEX = Limits("nT", possible=(-2000, 500), typical=(0, 900))
LIMITS = {
    "b": Limits("nT", possible=(0, 300), typical=(0.3, 100)),
    "bx": COMPONENT,
    "by": COMPONENT,
    "bz": COMPONENT,
    "speed": Limits("km/s", possible=(100, 3000), typical=(150, 2000)),
    "vx": Limits("km/s", possible=(-3000, 3000), typical=(150, 2000)),
    "vy": CROSSFLOW,
    "vz": CROSSFLOW,
    "density": Limits("cm⁻³", possible=(0, 500), typical=(0.02, 150)),
    "temperature": Limits("K", possible=(1, 1e8), typical=(2e3, 2e7)),
    "thermal_speed": Limits("km/s", possible=(1, 900), typical=(5, 300)),
    "dst": INDEX,
    "symh": INDEX,
}

NINES = [999, 999.9, 999.99, 9999, 9999.9, 9999.99, 88888, 99999, 99999.9, 99999.99, 999999]
NINES += [999999.9, 9999999, 9999999.9]
ROUNDED_NINES = [1e4, 1e5, 1e6, 1e7]  # as they come out when printed with few digits
BELOW_ZERO = [-1, -9, -9.9, -99, -99.9, -99.99, -100, -1000]  # of what cannot be negative
HUGE = 1e20
# Up to these, nines are measurements: 999.9 km/s and 99,999 K are ordinary.
ORDINARY_UP_TO = {"speed": 3000, "temperature": 9e6}


def is_fill(values: np.ndarray, quantity: str | None = None) -> np.ndarray:
    """Which values stand for a gap. Name the quantity if they are in its standard unit."""
    fills = [sign * size for size in NINES + ROUNDED_NINES for sign in (1, -1)]
    if quantity in ORDINARY_UP_TO:
        fills = [fill for fill in fills if not 0 < fill <= ORDINARY_UP_TO[quantity]]
    if quantity in LIMITS and LIMITS[quantity].possible[0] >= 0:
        fills += BELOW_ZERO
    with np.errstate(over="ignore"):
        single = values.astype(np.float32)  # so that 999.9 matches in either precision
    found = np.abs(single) > HUGE
    highest_below = max(fill for fill in fills if fill < 0)
    lowest_above = min(fill for fill in fills if fill > 0)
    suspects = (single <= highest_below) | (single >= lowest_above)  # few, which saves time
    found[suspects] |= np.isin(single[suspects], np.array(fills, np.float32))
    return found


def is_possible(values: np.ndarray, quantity: str) -> np.ndarray:
    lowest, highest = LIMITS[quantity].possible
    return (values >= lowest) & (values <= highest)


def is_plausible(values: np.ndarray, quantity: str) -> bool:
    """Whether a whole column, without its fills, could be this quantity in its standard unit."""
    values = values[~np.isnan(values) & (values != 0)]
    if not len(values):
        return True
    smallest, largest = LIMITS[quantity].typical
    is_typical = smallest <= np.median(np.abs(values)) <= largest
    return bool(is_typical and is_possible(values, quantity).mean() >= 0.5)
