"""Copy the models that were trained on all data into the package."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.models.base import Model
from ringcast.storage.tables import read_csv
from ringcast.targets import DAILY_PEAKS
from ringcast.training.store import load_model, save_model


def run(project: str, models: list[Path], scores: list[Path]) -> None:
    tables = [read_csv(path, text=["model", "storm"]) for path in scores]
    if any((table["data"] != "measured").any() for table in tables):
        raise RingcastError("These models were trained on simulated data, and must not be shipped.")
    for folder in models:
        model = load_model(folder)
        save_model(model, Path(project) / "workflow/ringcast/shipped" / _name(model))


def _name(model: Model) -> str:
    index = model.task.index.base.key
    if model.task.index in DAILY_PEAKS.values():
        return f"{index}_three_days"
    if model.settings.in_real_time():
        return f"{index}_realtime"
    return index if model.reads_index else f"{index}_wind"
