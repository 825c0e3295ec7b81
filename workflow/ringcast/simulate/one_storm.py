"""One intense storm, with the shock, sheath, cloud and ring current that real ones have."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ringcast.series import ak2
from ringcast.series.physics import PROTON_MASS
from ringcast.simulate.weather import (
    DAY,
    HOUR,
    L1_DELAY,
    STEP,
    Eruption,
    Wind,
    background,
    red_noise,
)

SHOCK = pd.Timestamp("2001-01-23 12:20")  # at L1
BEFORE = 9 * DAY  # steps
AFTER = 3 * DAY
CME_SPEED = 1500  # km/s, near the Sun; drag slows it to about the sheath's
SPEED_JUMP = 200  # km/s
COMPRESSION = 2.8  # of the IMF and the density, by the shock
SHEATH = 5 * HOUR
CLOUD = 20 * HOUR
CLOUD_FIELD_NT = 24
RESPONSE_HOURS = 0.5  # that the ring current takes to respond to the solar wind

Noise = Callable[..., np.ndarray]


def simulate_storm(seed: int) -> tuple[pd.DataFrame, Eruption]:
    """Simulate the solar wind at L1 and `symh` every 5 minutes, and the CME behind the storm."""
    times = pd.date_range(SHOCK - BEFORE * STEP, periods=BEFORE + AFTER, freq=STEP, name="time")
    noise = partial(red_noise, np.random.default_rng(seed), len(times))
    wind = background(noise)
    _add_sheath(wind)
    _add_cloud(wind)
    table = pd.DataFrame(wind, times)
    for name in ("speed", "density", "temperature"):
        table[name] *= 1 + 0.01 * noise(hours=0.2)
    table["b"] = np.sqrt((table[["bx", "by", "bz"]] ** 2).sum(axis=1) + 1)
    table["symh"] = _index(table.shift(L1_DELAY).bfill(), noise).round()
    return table, Eruption(SHOCK - pd.Timedelta(hours=40), SHOCK, CME_SPEED)


def _add_sheath(wind: Wind) -> None:
    """Add a fast shock, which raises the IMF, the density, the speed and the temperature."""
    wind["speed"][BEFORE:] += SPEED_JUMP * np.exp(-np.arange(AFTER) / (1.5 * DAY))
    sheath = slice(BEFORE, BEFORE + SHEATH)
    for name in ("by", "bz", "density"):
        wind[name][sheath] *= COMPRESSION
    wind["temperature"][sheath] *= 5


def _add_cloud(wind: Wind) -> None:
    """Add a cool flux rope that is strongest at its front, and turns from west through south."""
    progress = np.linspace(0, 1, CLOUD)
    strength = CLOUD_FIELD_NT * (1 - progress**2)
    turn = np.pi * (0.05 + 1.3 * progress)
    cloud = slice(BEFORE + SHEATH, BEFORE + SHEATH + CLOUD)
    wind["by"][cloud] += strength * np.cos(turn)
    wind["bz"][cloud] -= strength * np.sin(turn)
    wind["density"][cloud] *= 1 + 1.5 * (1 - progress)
    wind["temperature"][cloud] /= 3


def _index(wind: pd.DataFrame, noise: Noise) -> np.ndarray:
    """Compute the index by AK2, which was fitted to real storms, and add realistic scatter."""
    vbs = (wind["speed"] * -wind["bz"] * 1e-3).clip(lower=0)  # mV/m
    felt = vbs.ewm(alpha=1 / (RESPONSE_HOURS * HOUR), adjust=False).mean().to_numpy()
    injection = ak2.injection(felt) * (1 + 0.1 * noise(hours=2))
    decay_time = ak2.decay_time(felt)
    ring = np.zeros(len(wind))
    for step in range(1, len(ring)):
        change = injection[step] - ring[step - 1] / decay_time[step]
        ring[step] = ring[step - 1] + change / HOUR
    pressure = (PROTON_MASS * wind["density"] * wind["speed"] ** 2).to_numpy()
    return ring + ak2.B * np.sqrt(pressure) - ak2.C + 3 * noise(hours=6) + noise(hours=0.2)
