"""What drives the ring current: the wind now, lately and on its way from L1, and the season."""

import numpy as np
import pandas as pd

from ringcast.building_blocks.ring_current.past import (
    AVERAGE_HOURS,
    LAG_HOURS,
    Features,
    Past,
    duration,
)
from ringcast.series.physics import (
    MV_PER_M,
    PROTON_MASS,
    SLOWEST_WIND,
    calendar,
    dipole_tilt,
    travel_hours,
)

Wind = dict[str, pd.Series]  # quantities by name, on the grid and without gaps

LOWEST_DENSITY = 0.1  # cm⁻³; keeps the logarithm finite
LOWEST_TEMPERATURE = 1e3  # K; the same
DRIVERS = ("es", "newell", "injection", "root_pressure", "bz")
DRIVER_LAGS = 3  # the shortest few; the averages stand for longer ones
VARIABILITY_HOURS = (1.5, 10)
ARRIVAL_HOURS = (-0.5, -0.25, -0.1, 0, 0.1, 0.25, 0.5, 0.75, 1)  # at the Earth, from now
COVERAGE_HOURS = (1, 10)


def wind_quantities(wind: pd.DataFrame) -> Wind:
    """Coupling functions, and the measurements on the scales on which they act."""
    speed = wind["speed"].clip(lower=SLOWEST_WIND)
    density = wind["density"].clip(lower=LOWEST_DENSITY)
    southward_field = (-wind["bz"]).clip(lower=0)
    es = speed * southward_field * MV_PER_M
    transverse_field = np.hypot(wind["by"], wind["bz"])
    clock_angle = np.arctan2(wind["by"].abs(), wind["bz"])
    opening = np.sin(clock_angle / 2)
    root_pressure = np.sqrt(PROTON_MASS * density * speed**2)
    # Coupling is strongest when the dipole stands across the flow.
    upright = np.cos(np.radians(dipole_tilt(wind.index))) ** 2
    return {
        "es": es,
        "root_es": np.sqrt(es),
        "newell": speed ** (4 / 3) * transverse_field ** (2 / 3) * opening ** (8 / 3),
        "injection": speed * transverse_field * opening**6 * root_pressure ** (2 / 3) * upright,
        "root_pressure": root_pressure,
        "log_root_pressure": np.log(root_pressure),
        "bz": wind["bz"],
        "by": wind["by"],
        "b": wind["b"],
        "speed": speed,
        "root_density": np.sqrt(density),
        "log_temperature": np.log(wind["temperature"].clip(lower=LOWEST_TEMPERATURE)),
    }


def recent_wind(past: Past, wind: Wind) -> Features:
    """Each quantity now and on average, how unsteady the wind is, and the drivers' last steps."""
    for name, values in wind.items():
        yield name, past.now(values)
    for hours in past.resolved(AVERAGE_HOURS):
        for name, values in wind.items():
            yield f"{name}_mean_{duration(hours)}", past.average(values, hours)
    for hours in VARIABILITY_HOURS:
        for name in ("bz", "root_pressure"):
            yield f"{name}_variability_{duration(hours)}", past.variability(wind[name], hours)
    for hours in past.resolved(LAG_HOURS)[:DRIVER_LAGS]:
        for name in DRIVERS:
            yield f"{name}_{duration(hours)}_ago", past.lagged(wind[name], hours)


def arriving_wind(past: Past, wind: Wind) -> Features:
    """The drivers measured at L1, by when they reach the Earth."""
    travel = travel_hours(past.now(wind["speed"]))
    for hours in ARRIVAL_HOURS:
        # Wind that has yet to pass L1 is unknown, so the newest stands in for it.
        measured_hours_ago = np.maximum(travel - hours, 0)
        for name in DRIVERS:
            yield f"{name}_{_arrival(hours)}", past.lagged(wind[name], measured_hours_ago)


def _arrival(hours: float) -> str:
    if hours < 0:
        return f"arrived_{duration(-hours)}_ago"
    return f"arriving_in_{duration(hours)}" if hours > 0 else "arriving_now"


def wind_coverage(past: Past, with_gaps: pd.DataFrame) -> Features:
    """Whether the wind was measured now, and in what share of the recent steps."""
    measured = {name: with_gaps[name].notna() for name in ("bz", "speed", "density")}
    for name, flags in measured.items():
        yield f"{name}_measured", past.now(flags)
    for hours in COVERAGE_HOURS:
        for name, flags in measured.items():
            yield f"{name}_measured_mean_{duration(hours)}", past.average(flags, hours)


def season(times: pd.DatetimeIndex, by: np.ndarray) -> Features:
    """The time of year and of day, their second harmonics, and the dipole's tilt."""
    circles = {name: values.to_numpy() for name, values in calendar(times).items()}
    yield from circles.items()
    for period in ("year", "day"):
        yield f"half_{period}_sin", 2 * circles[f"{period}_sin"] * circles[f"{period}_cos"]
    for period in ("year", "day"):
        yield f"half_{period}_cos", 2 * circles[f"{period}_cos"] ** 2 - 1
    tilt = dipole_tilt(times)
    yield "dipole_tilt", tilt
    yield "by_times_dipole_tilt", by * tilt
