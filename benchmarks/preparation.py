"""python benchmarks/preparation.py MIRROR: from nothing to a study's series, for 2 and 20 years."""

import json
import sys
import tempfile
from pathlib import Path

from measure import measure

FIRST_YEAR = 1998


def config_until(last_year: int, mirror: Path) -> dict:
    """A config whose one study, `sized`, runs from FIRST_YEAR to `last_year`."""
    split = {
        "kind": "dates",
        "train": [[f"{FIRST_YEAR}-02-01", f"{FIRST_YEAR}-11-30"]],
        "test": [[f"{FIRST_YEAR + 1}-01-01", f"{last_year}-11-30"]],
    }
    study = {"series": "omni_1h", "leads_minutes": [60], "split": split, "models": ["persistence"]}
    return {"mirror": str(mirror.resolve()), "studies": {"sized": study}}


for years in (2, 20):
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "config.json")
        config.write_text(json.dumps(config_until(FIRST_YEAR + years - 1, Path(sys.argv[1]))))
        command = ["ringcast", "run", "data/series/sized.parquet"]
        places = ["--directory", folder, "--configfile", str(config)]
        options = ["--cores", "2", "--quiet", "all"]
        measure(f"{years} years", *command, *places, *options, repeats=1)
