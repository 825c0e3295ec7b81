"""What each study cost, from the last line of its jobs' logs."""

import re
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import pandas as pd

LAST_LINE = re.compile(r"Done: (?P<seconds>[\d.]+) s of CPU, (?P<mb>\d+) MB")
SHARED_RULES = ("download_files", "resample_files", "search_frames", "list_frames", "build_cube")


def cost_table(logs: Path) -> pd.DataFrame:
    """A row for each study: its finished jobs, their CPU time and their peak memory."""
    jobs = []
    for path in logs.glob("*/**/*.log"):
        rule, study, *_ = path.relative_to(logs).with_suffix("").parts
        if cost := LAST_LINE.search(path.read_text(errors="replace")):
            minutes = float(cost["seconds"]) / 60
            jobs.append((_charged_to(rule, study), minutes, int(cost["mb"])))
    by_study = pd.DataFrame(jobs, columns=["Study", "minutes", "mb"]).groupby("Study")
    columns = {
        "Jobs": by_study.size(),
        "Core-minutes": by_study["minutes"].sum(),
        "Largest job (MB)": by_study["mb"].max(),
    }
    return pd.DataFrame(columns).reset_index()


def _charged_to(rule: str, study: str) -> str:
    if rule in SHARED_RULES:
        return "downloads and grids"
    if rule == "tune_model":
        return f"{study}, tuning"
    return study


def job_times(logs: Path) -> dict[str, float]:
    """The mean seconds of a job, from its benchmark file. Folds and spans count as one kind."""
    seconds = defaultdict(list)
    for path in logs.glob("*/**/*.tsv"):
        name = path.relative_to(logs).with_suffix("")
        is_one_of_many = name.parts[0] in (*SHARED_RULES, "train_model")
        kind = name.parent if is_one_of_many else name
        seconds[str(kind)].append(pd.read_csv(path, sep="\t")["s"].mean())
    return {kind: fmean(values) for kind, values in seconds.items()}
