"""python benchmarks/reading.py [FOLDER]: ten years of 1-minute CSV, beside pyarrow's reader.

The file is random numbers. It is kept in FOLDER for the next run, if one is named.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import measure

# A process of its own writes the file: a child's peak memory starts from its parent's.
WRITE = """
import sys
import numpy as np
import pandas as pd

random = np.random.default_rng(0)
times = pd.date_range("2005-01-01", "2014-12-31 23:59", freq="min", name="time")
table = pd.DataFrame(index=times)
table["b"] = random.uniform(2, 15, len(times)).round(2)
for name in ("bx", "by", "bz"):
    table[name] = random.normal(0, 4, len(times)).round(2)
table["speed"] = random.uniform(300, 700, len(times)).round(1)
table["density"] = random.uniform(1, 15, len(times)).round(2)
table["temperature"] = random.integers(20_000, 300_000, len(times))
table["symh"] = random.integers(-60, 20, len(times))
table.loc[random.random(len(times)) < 0.05, ["speed", "density"]] = np.nan
table.to_csv(sys.argv[1])
"""
PYARROW = "import sys, pyarrow.csv; pyarrow.csv.read_csv(sys.argv[1])"
RINGCAST = "import sys, ringcast; ringcast.read(sys.argv[1])"

with tempfile.TemporaryDirectory() as scratch:
    path = Path(sys.argv[1] if len(sys.argv) > 1 else scratch, "minutes.csv")
    if not path.exists():
        subprocess.run([sys.executable, "-c", WRITE, path], check=True)
    print(f"{path.stat().st_size / 1e6:.0f} MB")
    measure("pyarrow", sys.executable, "-c", PYARROW, path)
    measure("ringcast.read", sys.executable, "-c", RINGCAST, path)
    measure("ringcast read", "ringcast", "read", path)
    measure("ringcast forecast", "ringcast", "forecast", path, "--index", "symh")
