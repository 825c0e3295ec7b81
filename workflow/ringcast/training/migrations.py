"""What earlier releases left out of a stored model: some settings, and the names of its features.

This is a record of what they stored, so it must never follow the methods.
"""

from pathlib import Path
from typing import Any

from ringcast.models.base import Task

# By method: each setting that is newer than some stored models, as those were trained
UNSTORED_SETTINGS = {"cnn": {"batch_norm": False, "dropout": 0, "head_pixels": None, "rounds": 1}}

CALENDAR = ["year_sin", "year_cos", "day_sin", "day_cos"]
SEASON = [*CALENDAR, "half_year_sin", "half_day_sin", "half_year_cos", "half_day_cos"]
WIND = ["es", "root_es", "newell", "injection", "root_pressure", "log_root_pressure"]
WIND += ["bz", "by", "b", "speed", "root_density", "log_temperature"]
DRIVERS = ["es", "newell", "injection", "root_pressure", "bz"]
ARRIVALS = ["arrived_30min_ago", "arrived_15min_ago", "arrived_6min_ago", "arriving_now"]
ARRIVALS += [f"arriving_in_{span}" for span in ("6min", "15min", "30min", "45min", "1h")]
MEAN_MINUTES = [12, 30, 90, 240, 600, 1440, 3600]
LAG_MINUTES = [5, 10, 15, 30, 45, 60, 90, 120, 180, 240, 360, 720]
OUTLOOK = {
    "state": ["index", "lowest_index", "field", "rotation_field", "density", "bz", "equinox"]
    + ["southward_sector", "recurrence"],
    "readiness": ["equinox", "lowest_index"],
    "strength": ["partial_halo", "wide", "speed", "direction"],
    "transit": ["constant", "speed", "wind_speed"],
}


def unnamed_features(method: str, settings: Any, task: Task) -> list[str]:
    """List the features of a model stored without their names; empty if its method has none."""
    match method:
        case "dst_now":
            return [task.target, "b", "bz", "speed", "density"]
        case "cme_catalogue":
            return ["halo_speed", "partial_halo_speed"]
        case "gbm":
            index = [task.target] if settings.index_hours else []
            return list(dict.fromkeys(index + settings.inputs))
        case "recurrent":
            return settings.inputs + (CALENDAR if settings.calendar else [])
        case "gru" | "boosted_full" | "ann" | "svr" | "lstm":
            return [*settings.inputs, task.target]
        case "cnn":
            return ["eit", "c2", "mdi"]
        case "ringcast_outlook":
            return [f"{group}.{name}" for group in OUTLOOK for name in OUTLOOK[group]]
        case "ringcast":
            index = _of_index(task.target, task.step_minutes, task.leads_minutes)
            return _of_wind(task.step_minutes, task.at_l1) + (index if settings.use_index else [])
        case "archive_way" if task.target == "dst":
            leads = list(range(60, max(task.leads_minutes) + 180, 60))
            return _of_wind(60, at_l1=False) + _of_index("dst", 60, leads)
        case "archive_way":
            return _of_wind(task.step_minutes, task.at_l1)
        case "ringcast_realtime":
            names = Path(__file__).with_name("migrations_realtime.txt").read_text().split()
            for_dst = [name for name in names if "symh" not in name and "_by_now" not in name]
            return for_dst if task.target == "dst" else names
    return []


def _of_wind(step: int, at_l1: bool) -> list[str]:
    names = list(WIND)
    for span in _spans(MEAN_MINUTES, step):
        names += [f"{name}_mean_{span}" for name in WIND]
    for span in ("90min", "10h"):
        names += [f"bz_variability_{span}", f"root_pressure_variability_{span}"]
    for span in _spans(LAG_MINUTES, step)[:3]:
        names += [f"{name}_{span}_ago" for name in DRIVERS]
    if at_l1:
        names += [f"{name}_{arrival}" for arrival in ARRIVALS for name in DRIVERS]
    for suffix in ("measured", "measured_mean_1h", "measured_mean_10h"):
        names += [f"{name}_{suffix}" for name in ("bz", "speed", "density")]
    return [*names, *SEASON, "dipole_tilt", "by_times_dipole_tilt"]


def _of_index(index: str, step: int, leads: list[int]) -> list[str]:
    levels = [f"{span}_ago" for span in _spans(LAG_MINUTES, step)]
    levels += [f"mean_{span}" for span in _spans(MEAN_MINUTES, step)[-4:]]
    levels += ["min_3h", "max_3h", "min_12h", "max_12h"]
    names = [index, *(f"{index}_{level}_minus_now" for level in levels), f"{index}_variability_3h"]
    names += [f"{index}_daily_variation_in_{span}" for span in _spans(leads, 0)]
    return [*names, "decay_under_es", "decay_under_es_mean_30min", "decay_under_es_mean_90min"]


def _spans(minutes: list[int], shortest: int) -> list[str]:
    kept = [each for each in minutes if each >= shortest]
    return [f"{each}min" if each % 60 else f"{each // 60}h" for each in kept]
