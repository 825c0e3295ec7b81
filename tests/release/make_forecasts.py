"""Store a simulated table of measurements, and what `ringcast.forecast` makes of it.

It imports the released code, and needs the models of make_models.py: see README.md.
"""

from datetime import timedelta
from pathlib import Path

import ringcast
from ringcast.simulate.weather import simulate
from ringcast.simulate.wind_files import with_gaps

SIMULATED = Path(__file__).parent / "simulated"
OUT = SIMULATED / "forecast"
COLUMNS = ["b", "bx", "by", "bz", "speed", "density", "temperature", "symh"]
KEPT_ROWS = 120


def measurements():
    """Eight days, which end on the way down into a storm."""
    table = with_gaps(simulate(2001, 1, seed=1)[0], seed=1)[COLUMNS].round(1)
    peak = table["symh"]["2001-05-20":"2001-06-20"].idxmin().floor("h")
    end = peak - timedelta(hours=1, minutes=5)
    table = table[end - timedelta(days=8) + timedelta(minutes=5) : end]
    return table.assign(dst=table["symh"].resample("h").transform("mean").round())


def main():
    OUT.mkdir(exist_ok=True)
    table = measurements()
    table.to_parquet(OUT / "measurements.parquet", compression="zstd")
    wind = table.drop(columns=["dst", "symh"])
    saved_dst = SIMULATED / "models/dst/ringcast"
    saved_symh = SIMULATED / "models/symh/ringcast"
    forecasts = {
        "dst": ringcast.forecast(table, "dst", history=True),
        "dst_wind": ringcast.forecast(wind, "dst", history=True),
        "symh": ringcast.forecast(table, "symh", history=True),
        "symh_wind": ringcast.forecast(wind, "symh", history=True),
        "saved_model": ringcast.forecast(table, model=saved_dst, history=True),
        "wind_at_l1": ringcast.forecast(table, model=saved_dst, wind_at="l1"),
        "wind_at_earth": ringcast.forecast(table, model=saved_symh, wind_at="earth"),
    }
    for name, forecast in forecasts.items():
        newest = forecast.tail(KEPT_ROWS).reset_index(drop=True)
        newest.to_parquet(OUT / f"{name}.parquet", compression="zstd")


if __name__ == "__main__":
    main()
