"""python benchmarks/preparation.py MIRROR: from nothing to a study's series, for 2 and 20 years."""

import json
import sys
import tempfile
from pathlib import Path

from measure import measure

for last in (1999, 2017):
    split = {
        "kind": "dates",
        "train": [["1998-02-01", "1998-11-30"]],
        "test": [["1999-01-01", f"{last}-11-30"]],
    }
    study = {"series": "omni_1h", "leads_minutes": [60], "split": split, "models": ["persistence"]}
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "config.json")
        config.write_text(
            json.dumps({"mirror": str(Path(sys.argv[1]).resolve()), "studies": {"sized": study}})
        )
        words = [
            "data/series/sized.parquet",
            "--directory",
            folder,
            "--configfile",
            str(config),
            "--cores",
            "2",
            "--quiet",
            "all",
        ]
        measure(f"{last - 1997} years", "ringcast", "run", *words, repeats=1)
