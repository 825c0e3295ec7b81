"""Copy the models that were trained on all data into the package."""

from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.storage.tables import read_csv
from ringcast.training.store import load_model, save_model


def run(project: str, names: list[str], models: list[Path], scores: list[Path]) -> None:
    tables = [read_csv(path, text=["model", "storm"]) for path in scores]
    if any((table["data"] != "measured").any() for table in tables):
        raise RingcastError("These models were trained on simulated data, and must not be shipped.")
    for name, folder in zip(names, models, strict=True):
        save_model(load_model(folder), Path(project) / "workflow/ringcast/shipped" / name)
