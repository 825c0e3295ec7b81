"""What each study cost, from the last line of its jobs' logs."""

import re
from pathlib import Path

import pandas as pd

DONE = re.compile(r"Done: ([\d.]+) s of CPU, (\d+) MB")
SHARED = ("download_files", "resample_files", "search_frames", "list_frames", "build_cube")


def cost_table(logs: Path) -> pd.DataFrame:
    jobs = []
    for path in logs.glob("*/**/*.log"):
        rule, study, *_ = path.relative_to(logs).with_suffix("").parts
        if done := DONE.search(path.read_text(errors="replace")):
            owner = (
                "downloads and grids"
                if rule in SHARED
                else f"{study}, tuning"
                if rule == "tune_model"
                else study
            )
            jobs.append((owner, float(done[1]) / 60, int(done[2])))
    by_study = pd.DataFrame(jobs, columns=["Study", "minutes", "mb"]).groupby("Study")
    return by_study.agg(
        **{
            "Jobs": ("mb", "size"),
            "Core-minutes": ("minutes", "sum"),
            "Largest job (MB)": ("mb", "max"),
        }
    ).reset_index()
