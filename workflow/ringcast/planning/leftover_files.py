"""Files of earlier runs that must not pass for this one's. Call these with the folder locked."""

import re
import shutil
from pathlib import Path

from ringcast.planning.jobs import DueJob
from ringcast.storage.files import outdated_path

PARTIAL = re.compile(r"\.partial-[0-9a-f]{8}-.+")  # as `atomic` names them
OF_A_MODELS_FORECASTS = ("train_model", "copy_fold", "predict_folds", "enter_forecasts")


def remove_partial_files() -> None:
    """Delete what a killed run was still writing."""
    for folder in ("data", "results"):
        for path in list(Path(folder).rglob(".partial-*")):
            if PARTIAL.fullmatch(path.name) and path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            elif PARTIAL.fullmatch(path.name):
                path.unlink(missing_ok=True)


def withdraw_outdated_forecasts(jobs: list[DueJob]) -> None:
    """Hide each table that the run is to replace, or a crash on the way would leave it current."""
    for job in jobs:
        if job.rule in OF_A_MODELS_FORECASTS and job.wildcards.get("fold") != "all":
            table = Path("results/{study}/forecasts/{model}.parquet".format(**job.wildcards))
            if table.exists():
                table.replace(outdated_path(table))
