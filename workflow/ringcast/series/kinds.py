"""The series that a study can run on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from ringcast.targets import DAILY_PEAKS

WIND = ("b", "bx", "by", "bz", "speed", "vx", "density", "temperature")  # in both archives
RESCALED = ("root_es", "root_pressure", "log_root_pressure", "root_density", "log_temperature")
COUPLING = ("newell", "injection", *RESCALED)
FROM_VX = ("pressure_vx", "ey_vx", "es_vx")
DERIVED = ("pressure", "ey", "es", *FROM_VX, "clock_angle", "dipole_tilt", *COUPLING)
ACTIVITY = ("kp", "ae", "f107")  # of hourly OMNI
CME_CLASSES = ("halo", "partial_halo", "wide")
CME_COLUMNS = tuple(f"{name}_{value}" for name in CME_CLASSES for value in ("speed", "west"))
# An outlook's row has the CMEs under way in slots, such as cme0_speed.
DAYS = (1, 2, 3)
CME_SLOTS = 10
CME_VALUES = ("speed", "half_angle", "offset", "age_hours", "transit_hours")
WIND_MEANS = {"b": (6, 168), "by": (24,), "bz": (6,), "es": (3,), "speed": (24,), "density": (6,)}
HISTORY_DAYS = 56  # how far a row looks back: two solar rotations, and the days around them
RECURRING_WIND = tuple(f"{name}_recurring_day_{day}" for name in ("by", "speed") for day in DAYS)
RECURRING_INDEX = tuple(
    f"{key}_{what}"
    for key in DAILY_PEAKS
    for what in (
        *(f"recurring_day_{day}" for day in DAYS),
        *(f"rotation_{rotation}_day_{day}" for rotation in (1, 2) for day in DAYS),
        "mean_27d",
        "repeats",
    )
)
AS_KNOWN = (
    *("dst", "dst_mean_6h", "dst_min_24h", "dst_mean_7d"),
    *("kp", "kp_mean_6h", "kp_max_24h", "kp_mean_7d"),
    *RECURRING_INDEX,
    *("b", "bz", "speed", "density"),  # of the last hour
    *(f"{name}_mean_{hours}h" for name, lengths in WIND_MEANS.items() for hours in lengths),
    *RECURRING_WIND,
    "cmes_heard",
    *(f"cme{slot}_{name}" for slot in range(CME_SLOTS) for name in CME_VALUES),
)
HOURLY_SERIES = "omni_1h"  # a real-time study has its Dst, and its solar wind under this prefix:
HOURLY_PREFIX = "hourly_"
# What the operational models read
FIELD = ["b", "by", "bz"]
PLASMA = ["speed", "density", "temperature"]


@dataclass(frozen=True)
class SeriesKind:
    """The sources, time step, target and columns of one kind of series."""

    products: tuple[str, ...]
    step_minutes: int
    target: str  # its own index, which a study forecasts unless it names another
    measured: tuple[str, ...]
    at_l1: bool  # otherwise the solar wind is already shifted to the bow shock
    by_year: bool  # otherwise it is downloaded window by window
    begins: date
    events: tuple[str, ...] = ()  # a bin holds the largest; none is 0, and an outage NaN
    activity: tuple[str, ...] = ()  # those of ACTIVITY that its own products have
    as_known: bool = False  # each row is an issue time, with the columns AS_KNOWN

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that a model may read, besides the user's own quantities."""
        if self.as_known:
            return AS_KNOWN
        return self.measured + self.events + DERIVED + ACTIVITY


SERIES = {
    "ace_5min": SeriesKind(
        products=("ace_field", "ace_plasma", "omni_5min"),
        step_minutes=5,
        target="symh",
        measured=(*WIND, "symh"),
        at_l1=True,
        by_year=False,
        begins=date(1997, 9, 2),
    ),
    "omni_1h": SeriesKind(
        products=("omni_hourly",),
        step_minutes=60,
        target="dst",
        measured=(*WIND, "bz_gse", "dst"),
        at_l1=False,
        by_year=True,
        begins=date(1963, 1, 1),
        activity=ACTIVITY,
    ),
}


SERIES |= {
    f"omni_cme_{hours}h": replace(
        SERIES["omni_1h"],
        products=("omni_hourly", "cme_catalogue"),
        step_minutes=60 * hours,
        begins=date(1996, 1, 11),
        events=CME_COLUMNS,
    )
    for hours in (2, 6)
}
SERIES["omni_donki_6h"] = replace(
    SERIES["omni_1h"],
    products=("omni_hourly", "donki_cmes"),
    step_minutes=360,
    target="lowest_dst",
    activity=("kp",),
    as_known=True,
)


def exogenous_among(columns: Iterable[str]) -> list[str]:
    """List the exogenous inputs among these columns: Kp, AE, F10.7 and the user's own."""
    built_in = {name for kind in SERIES.values() for name in (*kind.measured, *kind.events)}
    peaks = [peak.key for peak in DAILY_PEAKS.values()]
    of_an_outlook = set(AS_KNOWN) - set(ACTIVITY)
    return sorted(set(columns) - {*built_in, *DERIVED, *of_an_outlook, *peaks, "images"})
