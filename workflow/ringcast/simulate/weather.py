"""A plausible solar wind, with shocks and magnetic clouds, and the ring current that it drives."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.series.physics import PROTON_MASS

STEP = pd.Timedelta(minutes=5)
HOUR = 12  # steps
L1_DELAY = 10  # steps


class Eruption(NamedTuple):
    launch: pd.Timestamp
    arrival: pd.Timestamp
    speed: float


def simulate(first_year: int, years: int, seed: int) -> tuple[pd.DataFrame, list[Eruption]]:
    """The wind at L1 and `symh` every 5 minutes, and the halo CMEs behind the storms."""
    random = np.random.default_rng(seed)
    times = pd.date_range(
        f"{first_year}-01-01",
        f"{first_year + years}-01-01",
        freq=STEP,
        inclusive="left",
        name="time",
    )

    def noise(hours: float) -> np.ndarray:
        """Red, with unit variance."""
        alpha = 1 / (hours * HOUR)
        white = np.append(0, random.normal(size=len(times) - 1))
        return pd.Series(white).ewm(alpha=alpha, adjust=False).mean().to_numpy() * np.sqrt(
            2 / alpha - 1
        )

    stream = noise(60)
    wind = {
        "bx": 3 * noise(20),
        "by": 3 * noise(6),
        "bz": 2.2 * noise(1.5),
        "speed": 420 * np.exp(0.15 * stream),
        "density": 5 * np.exp(0.3 * noise(3) - 0.25 * stream),
        "temperature": 9e4 * np.exp(0.3 * noise(3) + 0.4 * stream),
    }
    eruptions = []
    for start in range(20 * 24 * HOUR, len(times) - 20 * 24 * HOUR, 15 * 24 * HOUR):
        arrival, strength = start + int(random.integers(4 * 24 * HOUR)), random.uniform(0.6, 1.6)
        _add_cloud(wind, arrival, strength, random)
        eruptions.append(
            Eruption(
                times[arrival] - pd.Timedelta(hours=random.uniform(28, 34)),
                times[arrival],
                700 + 700 * strength,
            )
        )
    table = pd.DataFrame(wind, times)
    table["b"] = np.sqrt((table[["bx", "by", "bz"]] ** 2).sum(axis=1) + 1)
    table["vx"] = -table["speed"]
    table["symh"] = (
        _ring_current(table.shift(L1_DELAY).bfill()) + 3 * noise(4) + noise(0.2)
    ).round()
    return table, eruptions


def _add_cloud(
    wind: dict[str, np.ndarray], arrival: int, strength: float, random: np.random.Generator
) -> None:
    """A shock, a dense sheath, then a field that turns smoothly through south."""
    after, sheath = np.arange(72 * HOUR), int(random.integers(3 * HOUR, 6 * HOUR))
    wind["speed"][arrival : arrival + len(after)] += 220 * strength * np.exp(-after / (24 * HOUR))
    wind["density"][arrival : arrival + sheath] *= 2 + strength
    wind["temperature"][arrival : arrival + sheath] *= 4
    turn = np.linspace(0, np.pi, int(random.integers(14 * HOUR, 20 * HOUR)))
    cloud = slice(arrival + sheath, arrival + sheath + len(turn))
    wind["bz"][cloud] -= 19 * strength * np.sin(turn)
    wind["by"][cloud] += 14 * strength * np.cos(turn) * random.choice([-1, 1])
    wind["temperature"][cloud] /= 3


def _ring_current(wind: pd.DataFrame) -> np.ndarray:
    injection = -3.2 * (wind["speed"] * -wind["bz"] * 1e-3 - 0.2).clip(lower=0)
    decay_hours = 10
    ring = injection.ewm(alpha=1 / (decay_hours * HOUR), adjust=False).mean() * decay_hours
    return (
        ring + 7.3 * np.sqrt(PROTON_MASS * wind["density"] * wind["speed"] ** 2) - 11
    ).to_numpy()
