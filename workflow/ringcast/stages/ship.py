"""Put the models that were trained on everything into the package, and score their card."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.model_runs.store import load_model, save_model
from ringcast.models.base import Model
from ringcast.report.manual import fill_tables
from ringcast.report.names import Names
from ringcast.report.style import hours
from ringcast.tables import read_csv

METRICS = {
    "rmse": "RMSE (nT)",
    "rmse_intense": "RMSE, −100 to −250 nT",
    "coverage": "Coverage",
    "coverage_in_storm": "Coverage in storms",
}


def run(
    project: str, models: list[Path], scores: list[Path], names: dict[str, list[str]] | None = None
) -> None:
    tables = {path.parent.name: read_csv(path, text=["model", "storm"]) for path in scores}
    if any((table["data"] != "measured").any() for table in tables.values()):
        raise RingcastError(
            "These models were trained on simulated data, and are not to be shipped."
        )
    for folder in models:
        model = load_model(folder)
        save_model(model, Path(project) / "workflow/ringcast/shipped" / _name(model))
    held_out = {study: _held_out(table) for study, table in tables.items()}
    fill_tables(Path(project) / "docs/model-card.md", held_out.get, Names(names))


def _name(model: Model) -> str:
    index = model.task.target
    if index == "lowest_dst":
        return "dst_three_days"
    if model.settings.in_real_time():
        return f"{index}_realtime"
    return index if model.settings.needs_index() else f"{index}_wind"


def _held_out(scores: pd.DataFrame) -> pd.DataFrame:
    pooled = scores.query("scope == 'pooled'")
    table = pooled.pivot(index=["model", "lead_minutes"], columns="metric", values="value")
    table = table.reindex(columns=list(METRICS)).rename(columns=METRICS)
    table = table.rename(hours, level="lead_minutes")
    return table.rename_axis(["Model", "Lead"]).reset_index()
