"""python benchmarks/forecast.py MIRROR: `ringcast forecast` on OMNI's years, and in real time.

The real-time forecasts are from simulated wind, every minute, in a CSV.
"""

import sys
import tempfile
from pathlib import Path

from measure import measure

from ringcast.simulate.weather import simulate

years = [
    Path(sys.argv[1], f"spdf/omni/low_res_omni/omni2_{year}.dat") for year in range(2003, 2013)
]
command = ["ringcast", "forecast", "--index", "dst"]
measure("One forecast", *command, years[0])
with tempfile.TemporaryDirectory() as folder:
    output = ["--output", f"{folder}/out.csv"]
    measure("A year of history", *command, years[0], "--history", *output)
    measure("Ten years of history", *command, *years, "--history", *output, repeats=1)

    simulated = simulate(2001, 1, seed=0)[0][:"2001-01-31"]
    wind = simulated.drop(columns="symh").asfreq("min").interpolate().round(2)
    wind.to_csv(f"{folder}/month.csv")
    wind["2001-01-25":].to_csv(f"{folder}/week.csv")
    simulated["symh"].resample("h").mean().round().rename("dst").to_csv(f"{folder}/dst.csv")
    for index in ("dst", "symh"):
        command = ["ringcast", "forecast", "--index", index, f"{folder}/dst.csv"]
        measure(f"One real-time forecast of {index}", *command, f"{folder}/week.csv")
        measure(
            f"A month's replay of {index}", *command, f"{folder}/month.csv", "--replay", *output
        )
