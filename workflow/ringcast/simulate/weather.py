"""A plausible solar wind, with shocks and magnetic clouds, and the ring current that it drives."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.series.physics import PROTON_MASS

STEP = pd.Timedelta(minutes=5)
HOUR = 12  # steps
DAY = 24 * HOUR
L1_DELAY = 10  # steps
SOLAR_ROTATION_DAYS = 27

ERUPTION_EVERY = 15 * DAY
ERUPTION_JITTER = 4 * DAY
CALM_ENDS = 20 * DAY  # no eruption is due this near the start or the end

# A ring current of Burton's form
INJECTION = -3.2  # nT/h for each mV/m
LEAST_EY = 0.2  # mV/m, below which nothing is injected
DECAY_HOURS = 10
COMPRESSION = 7.3  # nT for each √nPa
QUIET_OFFSET = 11  # nT

Wind = dict[str, np.ndarray]


class Eruption(NamedTuple):
    """A halo CME that reaches the Earth."""

    launch: pd.Timestamp
    arrival: pd.Timestamp
    speed: float  # km/s, near the Sun


def simulate(first_year: int, years: int, seed: int) -> tuple[pd.DataFrame, list[Eruption]]:
    """Simulate the solar wind at L1 and `symh` every 5 minutes, and the CMEs behind the storms."""
    random = np.random.default_rng(seed)
    start = f"{first_year}-01-01"
    end = f"{first_year + years}-01-01"
    times = pd.date_range(start, end, freq=STEP, inclusive="left", name="time")
    noise = partial(red_noise, random, len(times))
    wind = background(noise)
    eruptions = _add_eruptions(wind, times, random)
    table = pd.DataFrame(wind, times)
    fluctuation = 1  # nT²; a mean magnitude exceeds that of the mean field
    table["b"] = np.sqrt((table[["bx", "by", "bz"]] ** 2).sum(axis=1) + fluctuation)
    table["vx"] = -table["speed"]
    at_earth = table.shift(L1_DELAY).bfill()
    symh = _ring_current(at_earth) + 3 * noise(hours=4) + noise(hours=0.2)
    table["symh"] = symh.round()
    return table, eruptions


def red_noise(random: np.random.Generator, steps: int, hours: float) -> np.ndarray:
    """Noise of unit variance that starts at 0, with a memory of `hours`."""
    alpha = 1 / (hours * HOUR)
    white = np.append(0, random.normal(size=steps - 1))
    smoothed = pd.Series(white).ewm(alpha=alpha, adjust=False).mean().to_numpy()
    return smoothed * np.sqrt(2 / alpha - 1)


def background(noise: Callable[..., np.ndarray]) -> Wind:
    """Simulate the solar wind between storms, whose fast streams are tenuous and hot."""
    fastness = noise(hours=60)
    return {
        "bx": 3 * noise(hours=20),
        "by": 3 * noise(hours=6),
        "bz": 2.2 * noise(hours=1.5),
        "speed": 420 * np.exp(0.15 * fastness),
        "density": 5 * np.exp(0.3 * noise(hours=3) - 0.25 * fastness),
        "temperature": 9e4 * np.exp(0.3 * noise(hours=3) + 0.4 * fastness),
    }


def _add_eruptions(
    wind: Wind, times: pd.DatetimeIndex, random: np.random.Generator
) -> list[Eruption]:
    eruptions = []
    for due in range(CALM_ENDS, len(times) - CALM_ENDS, ERUPTION_EVERY):
        arrival = due + int(random.integers(ERUPTION_JITTER))
        strength = random.uniform(0.6, 1.6)
        sheath_end = _add_shock(wind, arrival, strength, random)
        _add_cloud(wind, sheath_end, strength, random)
        launch = times[arrival] - pd.Timedelta(hours=random.uniform(28, 34))
        eruptions.append(Eruption(launch, times[arrival], speed=700 + 700 * strength))
    return eruptions


def _add_shock(wind: Wind, arrival: int, strength: float, random: np.random.Generator) -> int:
    """Add a jump in speed that fades, and a dense, hot sheath. Returns the step where that ends."""
    since_arrival = np.arange(3 * DAY)
    jump = 220 * strength  # km/s
    wind["speed"][arrival + since_arrival] += jump * np.exp(-since_arrival / DAY)
    sheath_end = arrival + int(random.integers(3 * HOUR, 6 * HOUR))
    wind["density"][arrival:sheath_end] *= 2 + strength
    wind["temperature"][arrival:sheath_end] *= 4
    return sheath_end


def _add_cloud(wind: Wind, start: int, strength: float, random: np.random.Generator) -> None:
    """Add a cool magnetic cloud, in which the IMF turns smoothly through south."""
    steps = int(random.integers(14 * HOUR, 20 * HOUR))
    handedness = random.choice([-1, 1])
    turn = np.linspace(0, np.pi, steps)
    cloud = slice(start, start + steps)
    wind["bz"][cloud] -= 19 * strength * np.sin(turn)
    wind["by"][cloud] += 14 * strength * np.cos(turn) * handedness
    wind["temperature"][cloud] /= 3


def _ring_current(wind: pd.DataFrame) -> np.ndarray:
    ey = wind["speed"] * -wind["bz"] * 1e-3  # km/s times nT, in mV/m
    injection = INJECTION * (ey - LEAST_EY).clip(lower=0)
    ring = injection.ewm(alpha=1 / (DECAY_HOURS * HOUR), adjust=False).mean() * DECAY_HOURS
    pressure = PROTON_MASS * wind["density"] * wind["speed"] ** 2
    return (ring + COMPRESSION * np.sqrt(pressure) - QUIET_OFFSET).to_numpy()


def activity(wind: pd.DataFrame) -> pd.DataFrame:
    """Simulate Kp, AE and F10.7. As in OMNI, each is repeated from the start of its period."""
    times = pd.DatetimeIndex(wind.index)
    es = (wind["speed"] * -wind["bz"] * 1e-3).clip(lower=0)
    es_over_3_hours = es.groupby(times.floor("3h")).transform("mean")
    thirds = (3 * (0.7 + 2.2 * np.sqrt(es_over_3_hours))).round()
    rotations = (times.normalize() - times[0].normalize()).days / SOLAR_ROTATION_DAYS
    columns = {
        "kp": (thirds / 3).clip(upper=9),
        "ae": (40 + 130 * es).round(),
        "f107": np.round(150 + 40 * np.sin(2 * np.pi * rotations), 1),
    }
    return pd.DataFrame(columns, times)
