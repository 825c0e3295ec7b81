"""python benchmarks/forecast.py MIRROR: `ringcast forecast` on one year of OMNI, and on ten."""

import sys
import tempfile
from pathlib import Path

from measure import measure

years = [
    Path(sys.argv[1], f"spdf/omni/low_res_omni/omni2_{year}.dat") for year in range(2003, 2013)
]
command = ["ringcast", "forecast", "--index", "dst"]
measure("One forecast", *command, years[0])
with tempfile.TemporaryDirectory() as folder:
    history = ["--history", "--output", f"{folder}/out.csv"]
    measure("A year of history", *command, years[0], *history)
    measure("Ten years of history", *command, *years, *history, repeats=1)
