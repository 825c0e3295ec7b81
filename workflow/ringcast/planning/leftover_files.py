"""Clear away earlier runs' files that could pass for current. Call with the folder locked."""

import re
import shutil
from pathlib import Path

from ringcast.planning.jobs import DueJob
from ringcast.storage.files import outdated_path

PARTIAL = re.compile(r"\.partial-[0-9a-f]{8}-.+")  # as `atomic` names them
RULES_BEHIND_FORECASTS = ("train_model", "copy_fold", "predict_folds", "enter_forecasts")


def remove_partial_files() -> None:
    """Delete what a killed run was still writing."""
    for folder in ("data", "results"):
        for path in list(Path(folder).rglob(".partial-*")):
            if PARTIAL.fullmatch(path.name) and path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            elif PARTIAL.fullmatch(path.name):
                path.unlink(missing_ok=True)


def withdraw_outdated_forecasts(jobs: list[DueJob]) -> None:
    """Mark the forecasts that the run will replace as outdated, in case it crashes first."""
    for job in jobs:
        if job.rule in RULES_BEHIND_FORECASTS and job.wildcards.get("fold") != "all":
            table = Path("results/{study}/forecasts/{model}.parquet".format(**job.wildcards))
            if table.exists():
                table.replace(outdated_path(table))
