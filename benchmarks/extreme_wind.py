"""python benchmarks/extreme_wind.py: the shipped `dst_realtime` in simulated extreme solar wind.

Two quiet days are followed by three hours of a constant solar wind. No Dst is given.
"""

import pandas as pd

import ringcast
from ringcast.report.manual import as_markdown

QUIET = {"bx": 3.0, "by": 2.0, "bz": 0.5, "speed": 400.0, "density": 5.0, "temperature": 1e5}
DRIVERS = [(-30, 800, 20), (-60, 1500, 40), (-100, 2000, 60), (60, 800, 20)]  # Bz, speed, density
ONSET = pd.Timestamp("2026-01-03")


def lowest_forecast(bz: int, speed: int, density: int) -> dict[str, int]:
    first = ONSET - pd.Timedelta(days=2)
    times = pd.date_range(first, ONSET + pd.Timedelta(hours=3), freq="5min", inclusive="left")
    wind = pd.DataFrame(QUIET, times)
    wind.loc[ONSET:, ["bz", "speed", "density"]] = bz, speed, density
    table = ringcast.forecast(wind, "dst")
    lowest = table.loc[table["forecast"].idxmin()]
    return {
        "Bz (nT)": bz,
        "Speed (km/s)": speed,
        "Density (cm⁻³)": density,
        "Lowest forecast (nT)": round(lowest["forecast"]),
        "Its 5th percentile": round(lowest["q05"]),
        "Its 95th percentile": round(lowest["q95"]),
    }


if __name__ == "__main__":
    print(as_markdown(pd.DataFrame([lowest_forecast(*driver) for driver in DRIVERS])), end="")
