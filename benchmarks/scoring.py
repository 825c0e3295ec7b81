"""python benchmarks/scoring.py: the time and memory of `ringcast.score`, on made-up rows."""

import sys

import numpy as np
import pandas as pd
from measure import measure

import ringcast


def score(days: float, step: str, lead_minutes: int) -> None:
    """Persistence, with an interval. One stamp lies a second after another."""
    times = pd.date_range(
        "2001-01-01", pd.Timestamp("2001-01-01") + pd.Timedelta(days=days), freq=step
    )
    times = times.insert(1, times[0] + pd.Timedelta(seconds=1))
    observed = np.random.default_rng(0).normal(-20, 20, len(times))
    forecast = np.roll(observed, pd.Timedelta(minutes=lead_minutes) // pd.Timedelta(step))
    table = pd.DataFrame({"time": times, "lead_minutes": lead_minutes, "observed": observed})
    ringcast.score(table.assign(forecast=forecast, q05=forecast - 9, q95=forecast + 9))


if sys.argv[1:]:
    score(float(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
else:
    for step, lead in (("1min", "60"), ("1min", "1440"), ("1h", "360")):
        for days in ("36.5", "365"):
            label = f"{days} days, every {step}, {lead} minutes ahead"
            measure(label, sys.executable, __file__, days, step, lead, repeats=1)
