"""Quality control of real-time solar wind. Each test looks only at the past.

The limits come from physics and from what level-2 data never show, so that real shocks pass.
"""

from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.feed.clock import STEP
from ringcast.feed.quality_control.frozen import frozen_wind
from ringcast.quantities import QUANTITIES
from ringcast.series.kinds import FIELD, PLASMA

LOWEST = {"speed": 200, "temperature": 2500}  # physical and instrumental lower limits
LOW_DENSITY = 0.2  # cm⁻³; real solar wind is seldom more tenuous, and then it is steady
STEADY_DENSITY = 0.12  # of its logarithm, from one record to the next
STEADY_RECORDS = 4
MOSTLY_OUT_OF_RANGE = 0.15  # of the last hour's densities; the others are then too low as well
STRONGEST_COMPRESSION = 4  # of the IMF and the density, by a shock
FIELD_MARGIN_NT = 10
SPEED_SPIKE = 100  # km/s, within a bin
SPEED_JUMP = 150  # km/s, from the half hour before
FAST_WIND = 800  # km/s; those two grow in proportion to a higher speed
STEADY_FIELD = 0.15  # a shock changes the IMF magnitude by more than this share
STEADY_SPEED = 20  # km/s; and the speed by more than this
STUCK_BINS = 6
STUCK_WITHIN = 0.05  # km/s
# Energetic protons make a plasma instrument report slow solar wind.
BLIND_SPEED = 340  # km/s
COLLAPSE = 0.8  # a real speed never drops at once to this share and below BLIND_SPEED
STRONGEST_SLOW_FIELD_NT = 25  # behind a shock
SHOCKED_FIELD = 2  # times that of the hours before
LONGEST_BLINDNESS = timedelta(hours=18)

REASONS = {  # each by its name in the stored analyses
    "absurd": "out of range",
    "spike": "a spike",
    "jump": "a shock that the IMF does not show",
    "stuck": "stuck at one value",
    "frozen": "frozen, repeating the last value",
    "blinded": "too slow, as when energetic protons blind the instrument",
}


class CheckedWind(NamedTuple):
    """Solar wind after quality control. `flagged` lists each bad bin's `column` and `reason`."""

    wind: pd.DataFrame
    flagged: pd.DataFrame


def check_wind(records: pd.DataFrame, bins: pd.DatetimeIndex) -> CheckedWind:
    """Average each 5-minute bin's valid records. They must be sorted; `bins` has each one's bin."""
    if records.empty:
        return _unchecked(records.set_axis(bins))
    frozen = frozen_wind(records).groupby(bins).any()
    records = records[FIELD + PLASMA].astype(float).set_axis(bins)
    out_of_range = _out_of_range(records)
    in_range = records.mask(out_of_range)
    spikes = _spikes_within_bins(in_range)
    wind = in_range.mask(spikes).groupby(level=0).mean()
    found = [
        _listed(out_of_range.groupby(level=0).any(), "absurd"),
        _listed(spikes.groupby(level=0).any(), "spike"),
    ]

    def flag(rows: pd.Series, columns: list[str], reason: str) -> None:
        if not rows.any():
            return
        faulty = wind[columns].notna().mul(rows, axis=0)
        wind[columns] = wind[columns].mask(faulty)
        found.append(_listed(faulty, reason))

    out_of_range_share = out_of_range["density"].where(records["density"].notna()).astype(float)
    recent_share = out_of_range_share.groupby(level=0).mean().rolling("1h").mean()
    flag(recent_share > MOSTLY_OUT_OF_RANGE, ["density", "temperature"], "absurd")
    flag(_field_jumps(wind), FIELD, "spike")
    flag(_is_stuck(wind), PLASMA, "stuck")
    for name in frozen.columns[frozen.any()]:
        flag(frozen[name], [name], "frozen")
    flag(_is_blinded(wind), PLASMA, "blinded")
    speed_jumps = _speed_jumps(wind)
    flag(speed_jumps & _is_compressed(wind), PLASMA, "jump")
    flag(speed_jumps, PLASMA, "spike")
    flag(_density_jumps(wind), ["density"], "spike")
    return CheckedWind(wind, pd.concat(found).sort_index(kind="stable"))


def check_hourly_wind(hours: pd.DataFrame) -> CheckedWind:
    """Check hourly means, in which only frozen data and a blinded instrument stand out."""
    if hours.empty:
        return _unchecked(hours)
    hours = hours[FIELD + PLASMA]
    frozen = frozen_wind(hours)
    blinded = hours.notna().mul(_is_blinded(hours.mask(frozen)), axis=0)
    blinded[FIELD] = False
    found = pd.concat([_listed(frozen, "frozen"), _listed(blinded, "blinded")])
    return CheckedWind(hours.mask(frozen | blinded), found.sort_index(kind="stable"))


def _unchecked(empty: pd.DataFrame) -> CheckedWind:
    """Skip the checks where there are no records. Most data are either hourly or finer."""
    wind = empty[FIELD + PLASMA].astype(float)
    return CheckedWind(wind, _listed(wind.notna(), reason=""))


def without_possible_shocks(listed: pd.DataFrame) -> pd.DataFrame:
    """Drop the flags on what may be a real shock. Only operational models train without those."""
    return listed[listed["reason"] != "jump"]


def repaired(records: pd.DataFrame, bins: pd.DatetimeIndex, checked: CheckedWind) -> pd.DataFrame:
    """Give the records of each flagged bin the mean of its valid ones, or else a gap."""
    columns = {}
    for name, flagged in without_possible_shocks(checked.flagged).groupby("column"):
        is_affected = bins.isin(flagged.index) & records[name].notna()
        rest = checked.wind[name].reindex(bins).to_numpy()
        columns[str(name)] = np.where(is_affected, rest, records[name])
    return records.assign(**columns)


def _listed(faulty: pd.DataFrame, reason: str) -> pd.DataFrame:
    columns, rows = np.nonzero(faulty.to_numpy(bool).T)
    return pd.DataFrame({"column": faulty.columns[columns], "reason": reason}, faulty.index[rows])


def _out_of_range(records: pd.DataFrame) -> pd.DataFrame:
    """Flag impossible plasma, erratic low densities, and an IMF magnitude below its components."""
    out_of_range = pd.DataFrame(False, records.index, records.columns)
    for name in PLASMA:
        highest = QUANTITIES[name].possible[1]
        out_of_range[name] = (records[name] < LOWEST.get(name, 0)) | (records[name] > highest)
    out_of_range["density"] |= (records["density"] < LOW_DENSITY) & ~_is_density_steady(
        records["density"]
    )
    largest_component = records[["by", "bz"]].abs().max(axis=1)
    for name in FIELD:
        out_of_range[name] = (largest_component > records["b"] + FIELD_MARGIN_NT) & records[
            name
        ].notna()
    return out_of_range


def _is_density_steady(density: pd.Series) -> np.ndarray:
    is_measured = density.notna().to_numpy()
    measured = density[is_measured]
    changes = np.log(measured.where(measured > 0)).diff().abs()
    is_steady = np.zeros(len(density), bool)
    is_steady[is_measured] = changes.rolling(STEADY_RECORDS).max() < STEADY_DENSITY
    return is_steady


def _spikes_within_bins(records: pd.DataFrame) -> pd.DataFrame:
    """Flag records far from their bin's median. Of fewer than three, none can be singled out.

    A jump that both instruments see is an event, though one may see it a record before the other.
    """
    bins = records.groupby(level=0)
    median = bins.transform("median")
    away = (records - median).abs().where(bins.transform("count") >= 3)
    furthest = away.groupby(level=0).transform("max")
    size = median["b"].fillna(median["bz"].abs() + FIELD_MARGIN_NT)
    most_change = (STRONGEST_COMPRESSION - 1) * size + FIELD_MARGIN_NT
    in_field = (away[FIELD].max(axis=1) > most_change) & ~(furthest["speed"] > SPEED_SPIKE)
    field_change = furthest["b"].fillna(furthest["bz"] - FIELD_MARGIN_NT)
    is_shock = field_change > 2 * STEADY_FIELD * size
    in_speed = (away["speed"] > SPEED_SPIKE * _speed_scale(median["speed"])) & ~is_shock
    in_density = away["density"] > STRONGEST_COMPRESSION * median["density"]
    spikes = pd.DataFrame(dict.fromkeys(FIELD, in_field) | dict.fromkeys(PLASMA, in_speed))
    spikes["density"] |= in_density & ~is_shock
    return spikes & records.notna()


def _speed_scale(speed: pd.Series) -> pd.Series:
    return (speed / FAST_WIND).clip(lower=1)


def _just_before(values: pd.Series, length: str = "30min") -> pd.Series:
    return values.rolling(length, closed="left").median()


def _is_field_steady(wind: pd.DataFrame) -> pd.Series:
    return (wind["b"] / _just_before(wind["b"]) - 1).abs() < STEADY_FIELD


def _field_jumps(wind: pd.DataFrame) -> pd.Series:
    """Flag an IMF that rises more than a shock allows, while the speed shows no shock."""
    strongest = STRONGEST_COMPRESSION * _just_before(wind["b"]) + 2 * FIELD_MARGIN_NT
    is_speed_steady = (wind["speed"] - _just_before(wind["speed"])).abs() < STEADY_SPEED
    is_speed_credible = wind["speed"] >= BLIND_SPEED
    return (wind["b"] > strongest) & is_speed_steady & is_speed_credible


def _speed_jumps(wind: pd.DataFrame) -> pd.Series:
    before = _just_before(wind["speed"])
    jump = (wind["speed"] - before).abs()
    return (jump > SPEED_JUMP * _speed_scale(before)) & _is_field_steady(wind)


def _is_compressed(wind: pd.DataFrame) -> pd.Series:
    """Whether the plasma is faster, denser and hotter than just before, as behind a shock."""
    before = pd.DataFrame({name: _just_before(wind[name]) for name in PLASMA})
    return (wind[PLASMA] > before).all(axis=1) & (wind["density"] > 2 * before["density"])


def _density_jumps(wind: pd.DataFrame) -> pd.Series:
    densest = 2 * STRONGEST_COMPRESSION * _just_before(wind["density"])
    return (wind["density"] > densest) & _is_field_steady(wind)


def _is_stuck(wind: pd.DataFrame) -> pd.Series:
    """Whether the speed has not moved for half an hour, while the IMF has."""
    recent = wind[["speed", "bz"]].rolling(STUCK_BINS * STEP, min_periods=STUCK_BINS)
    spread = recent.max() - recent.min()
    return (spread["speed"] < STUCK_WITHIN) & (spread["bz"] > 0)


def _is_blinded(wind: pd.DataFrame) -> pd.Series:
    """Flag from when the speed collapses, or misses a great shock in the IMF, until it recovers."""
    speed = wind["speed"]
    is_slow = speed < BLIND_SPEED
    has_collapsed = speed < COLLAPSE * _just_before(speed, "3h")
    least_shocked = (SHOCKED_FIELD * _just_before(wind["b"], "3h")).clip(STRONGEST_SLOW_FIELD_NT)
    is_speed_steady = (speed - _just_before(speed)).abs() < STEADY_SPEED
    begins = is_slow & (has_collapsed | ((wind["b"] > least_shocked) & is_speed_steady))
    times = wind.index.to_series()
    began = times.where(begins).ffill()
    recovered = times.where(speed >= BLIND_SPEED).ffill()
    return is_slow & (times - began <= LONGEST_BLINDNESS) & ~(recovered > began)
