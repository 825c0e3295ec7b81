"""Simulated CMEs in the form of DONKI's answers."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.series.cmes import transit_hours
from ringcast.simulate.weather import Eruption
from ringcast.storage.files import write_text

MISS_EVERY = "14h"  # a small CME that misses the Earth
RISE = pd.Timedelta(hours=3)  # to 21.5 solar radii
DELAY = pd.Timedelta(hours=8)  # until its analysis is submitted
Record = dict[str, Any]


def records_of(eruptions: list[Eruption], times: pd.DatetimeIndex, seed: int) -> list[Record]:
    """Simulate a wide CME for each eruption, timed to arrive as its shock, and others that miss."""
    random = np.random.default_rng(seed)
    records = []
    for eruption in eruptions:
        transit = pd.Timedelta(hours=transit_hours(np.array(eruption.speed)).item())
        start = (eruption.arrival - transit - RISE).floor("min")
        records.append(_record(start, eruption.speed, 50, longitude=random.uniform(-15, 15)))
    for start in pd.date_range(times[0], times[-1], freq=MISS_EVERY):
        longitude = random.choice([-1, 1]) * random.uniform(70, 180)
        records.append(_record(start, random.uniform(250, 700), 22, longitude))
    return sorted(records, key=lambda record: record["startTime"])


def _record(start: pd.Timestamp, speed: float, half_angle: float, longitude: float) -> Record:
    analysis = {
        "isMostAccurate": True,
        "time21_5": _stamp(start + RISE),
        "latitude": 5.0,
        "longitude": round(longitude),
        "halfAngle": half_angle,
        "speed": round(speed),
        "submissionTime": _stamp(start + DELAY),
    }
    name = f"{start:%Y-%m-%dT%H:%M:%S}-CME-001"
    return {"activityID": name, "startTime": _stamp(start), "cmeAnalyses": [analysis]}


def submitted(record: Record) -> pd.Timestamp:
    return pd.Timestamp(record["cmeAnalyses"][0]["submissionTime"]).tz_localize(None)


def _stamp(time: pd.Timestamp) -> str:
    return f"{time:%Y-%m-%dT%H:%MZ}"


def write_months(folder: Path, records: list[Record]) -> None:
    months: dict[str, list[Record]] = {}
    for record in records:
        months.setdefault(record["startTime"][:7], []).append(record)
    for month, own in months.items():
        write_text(folder / f"CME/{month}.json", json.dumps(own))
