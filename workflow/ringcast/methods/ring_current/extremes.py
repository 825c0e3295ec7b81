"""Solar wind beyond the training range, where learned terms would grow without bound.

The learned model sees that solar wind clipped to the range. The excess electric field, ΔEs,
feeds an extra ring current by the equation AK2, and the sum saturates:

    dR/dt = a ΔEs − R/τ        depth = D + x (L − D) / (x + L − D)

Here x is how far the sum lies beyond D = 500 nT. The form is Hill's, by which the polar cap's
potential saturates (Siscoe et al. 2002). L = 2,500 nT is what the Earth's field can hold
(Vasyliūnas 2011).

A northward IMF has a shorter range. Few were measured above 40 nT, so a stronger one is given the
probability of turning southward that those had, and no more.
"""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.models.base import Task
from ringcast.series import ak2
from ringcast.series.grid import latest, recent
from ringcast.series.physics import MV_PER_M, PROTON_MASS, travel_hours
from ringcast.series.training_range import TrainingRange

DEEPEST_NT = -2500.0
SATURATES_BELOW_NT = -500.0  # no training storm is deeper
DECAY_HOURS = 2.8  # AK2's τ at 60 mV/m; it falls only to 2.4 h
LASTS_HOURS = 1.5  # the newest ΔEs is expected to decay with this e-folding time
MEMORY = timedelta(hours=18)  # after which R has all but gone
SPEED_HOLDS_FOR = timedelta(hours=6)
FAST_WIND = 800  # km/s; assumed for a very strong IMF, if no speed was measured
HOUR = timedelta(hours=1)
NORTHWARD_B = "northward_b"  # in a training range
STRONGEST_NORTHWARD_NT = 40.0  # by the out-of-fold interval score in the training storms
WHOLLY_NORTHWARD = 0.5  # Bz / B


class ClippedWind(NamedTuple):
    """The clipped solar wind. `excess` has ΔEs as `es`, and the `speed`, where ΔEs is above 0."""

    wind: pd.DataFrame
    excess: pd.DataFrame


def clip_to_training_range(wind: pd.DataFrame, trained: TrainingRange | None) -> ClippedWind:
    """Clip the solar wind to the range. The IMF keeps its direction, and other columns stay."""
    if trained is None:
        return ClippedWind(wind, wind[:0])
    speed = np.nan_to_num(latest(wind["speed"], wind.index, SPEED_HOLDS_FOR), nan=FAST_WIND)
    cut_speed = speed.clip(max=trained.bounds("speed")[1])
    southward = (-wind["bz"]).clip(lower=0)
    cut = wind.assign(speed=wind["speed"].clip(upper=trained.bounds("speed")[1]))

    overshoots = [wind[name] / wind[name].clip(*trained.bounds(name)) for name in ("b", "by", "bz")]
    overshoots.append(cut_speed * southward * MV_PER_M / max(trained.bounds("es")[1], 1))
    if NORTHWARD_B in trained.limits:
        share = northwardness(wind["b"].to_numpy(), wind["bz"].to_numpy())
        strongest = share * trained.bounds(NORTHWARD_B)[1] + (1 - share) * trained.bounds("b")[1]
        overshoots.append(wind["b"] / strongest)
    overshoot = pd.concat(overshoots, axis=1).max(axis=1).fillna(1).clip(lower=1)
    for name in ("b", "by", "bz"):
        cut[name] = wind[name] / overshoot

    densest = trained.bounds("pressure")[1] / (PROTON_MASS * cut_speed**2)
    densest = np.where(wind["speed"].notna(), densest, np.inf)
    cut["density"] = wind["density"].clip(upper=np.minimum(densest, trained.bounds("density")[1]))
    cut["temperature"] = wind["temperature"].clip(upper=trained.bounds("temperature")[1])

    excess = pd.DataFrame({"es": southward * MV_PER_M * (speed - cut_speed / overshoot)})
    return ClippedWind(cut, excess.assign(speed=speed)[excess["es"] > 0])


def with_northward_limit(measured: TrainingRange) -> TrainingRange:
    northward = min(STRONGEST_NORTHWARD_NT, measured.bounds("b")[1])
    return TrainingRange(measured.limits | {NORTHWARD_B: (0.0, northward)})


def recent_northwardness(wind: pd.DataFrame, newest: pd.DatetimeIndex) -> np.ndarray:
    """The `northwardness` of the mean IMF in the half hour up to each bin; 0 in a gap."""
    b, bz = (recent(wind[name], newest, HOUR / 2, "mean") for name in ("b", "bz"))
    return np.nan_to_num(northwardness(b, bz))


def northwardness(b: np.ndarray, bz: np.ndarray) -> np.ndarray:
    """A weight that rises from 0, for an IMF that is not northward, to 1 within 60° of north."""
    return np.interp(bz / b.clip(min=1), [0, WHOLLY_NORTHWARD], [0, 1])


class Timing(NamedTuple):
    """The times of each forecast's inputs and targets. All but `newest` are the middles of bins."""

    newest: pd.DatetimeIndex  # the last bin of solar wind that is known
    index: pd.DatetimeIndex  # of the last known index, or NaT
    targets: np.ndarray  # [forecast, lead]


def excess_ring_current(excess: pd.DataFrame, timing: Timing, task: Task) -> np.ndarray:
    """Compute R in nT, as [forecast, lead], from the ΔEs that arrives after the last index."""
    step = task.step
    ring_current = np.zeros(timing.targets.shape)
    firsts = excess.index.searchsorted(timing.newest - MEMORY, side="right")
    ends = excess.index.searchsorted(timing.newest, side="right")
    for row in np.flatnonzero(ends > firsts):
        newest = timing.newest[row]
        bins = _extrapolated(excess.iloc[firsts[row] : ends[row]], newest, step)
        travel = pd.to_timedelta(task.at_l1 * travel_hours(bins["speed"].to_numpy()), "h")
        arrivals = (bins.index + step / 2 + travel).to_numpy()
        since = timing.targets[row][:, None] - arrivals
        felt = np.nan_to_num(_arrived(timing.index.to_numpy()[row] - arrivals, step))
        injected = ak2.A * bins["es"].to_numpy() * (step / HOUR)
        left = np.exp(-(since / np.timedelta64(HOUR)).clip(min=0) / DECAY_HOURS)
        ring_current[row] = ((_arrived(since, step) - felt).clip(min=0) * left) @ injected
    return ring_current


def _extrapolated(excess: pd.DataFrame, newest: pd.Timestamp, step: timedelta) -> pd.DataFrame:
    """Extend the excess by its expected decay, if the newest bin has one."""
    if excess.index[-1] < newest:
        return excess
    ahead = pd.timedelta_range(step, max(6 * LASTS_HOURS * HOUR, step), freq=step)
    last = excess.iloc[-1]
    fading = last["es"] * np.exp(-(ahead / HOUR).to_numpy() / LASTS_HOURS)
    return pd.concat([excess, pd.DataFrame({"es": fading, "speed": last["speed"]}, newest + ahead)])


def _arrived(since_middle: np.ndarray, step: timedelta) -> np.ndarray:
    """The share of a bin that has reached the Earth."""
    return (np.asarray(since_middle) / np.timedelta64(step) + 0.5).clip(0, 1)


def saturated(index: np.ndarray, origin: np.ndarray) -> np.ndarray:
    """Saturate the index, [forecast, lead], beyond D or a deeper observed index, `origin`."""
    knee = origin.clip(0.9 * DEEPEST_NT, SATURATES_BELOW_NT)[:, None]
    beyond = (knee - index).clip(min=0)
    room = knee - DEEPEST_NT
    return np.maximum(index, knee) - beyond * room / (beyond + room)
