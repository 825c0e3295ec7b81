"""A study's forecasts from its folder, with what is needed to score and to draw them."""

from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.files import read_json
from ringcast.tables import read_csv, read_table

SKILL = "mse_skill_"


def load_forecasts(study: str | Path, model: str | None = None) -> pd.DataFrame:
    """Read the forecasts that a study made for its test rows.

    Args:
        study: Its folder, such as "results/dst_arena".
        model: One of its models or entries. By default all, told apart by a column `model`.

    Returns:
        The forecast table, with a column `seed` if the study has several. Its `attrs` tell
        `score`, `compare` and `plot` the study's rules.

    Raises:
        RingcastError: If there is no such study or model.
    """
    folder = Path(study).expanduser()
    scores = _scores(folder)
    in_folder = sorted(path.stem for path in folder.glob("forecasts/*.parquet"))
    if not in_folder:
        raise RingcastError(f"{folder} has no forecasts. Name a study's folder, as results/NAME.")
    if model is not None and model not in in_folder:
        raise RingcastError(f"{folder} has no model '{model}', but: {', '.join(in_folder)}.")
    # A model that was taken out of the study leaves its file behind.
    current = [name for name in scores["model"].unique() if name in in_folder] or in_folder
    config = _recorded_config(folder)
    seeds = _further_seeds(folder, config)
    tables = {
        name: read_seeds(folder / f"forecasts/{name}.parquet", seeds)
        for name in ([model] if model else current)
    }
    first = next(iter(tables.values()))
    about = config.get("task", {}) | first.attrs | labels_of(tables)
    about["baselines"] = _baselines(scores)
    about["complete"] = complete_storms(list(folder.glob("storms.parquet")))
    about["colours"] = _colours(folder.resolve())
    if model:
        first.attrs = about | {"model": model, "gap_filling": about["gap_filling"][model]}
        return first
    table = pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True)
    table.attrs = {key: value for key, value in about.items() if key != "model"}
    return table


def read_seeds(path: Path, further_seeds: list[Path]) -> pd.DataFrame:
    """A model's table, and below it those in these folders. An entry has no seeds."""
    first = read_table(path)
    paths = [folder / "forecasts" / path.name for folder in further_seeds]
    others = [read_table(each) for each in paths if each.exists()]
    if not others:
        return first
    tables = [table.assign(seed=table.attrs["seed"]) for table in [first, *others]]
    table = pd.concat(tables, ignore_index=True)
    table.attrs = first.attrs
    return table


def labels_of(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """How each model's gaps were filled, and whether the data were simulated."""
    return {
        "gap_filling": {model: table.attrs["gap_filling"] for model, table in tables.items()},
        "simulated": any(table.attrs["simulated"] for table in tables.values()),
    }


def complete_storms(storm_table: list[Path]) -> list[str]:
    """None in a study without storms."""
    return list(read_table(storm_table[0]).query("complete")["storm"]) if storm_table else []


def _scores(folder: Path) -> pd.DataFrame:
    path = folder / "scores.csv"
    if not path.exists():
        return pd.DataFrame(columns=["model", "metric"], dtype=str)
    return read_csv(path, text=["model", "storm"])


def _baselines(scores: pd.DataFrame) -> list[str]:
    skills = [metric for metric in scores["metric"].unique() if metric.startswith(SKILL)]
    names = [metric.removeprefix(SKILL) for metric in skills]
    return [model for model in scores["model"].unique() if model in names]


def _recorded_config(folder: Path) -> dict[str, Any]:
    path = folder / "provenance.json"
    return read_json(path)["config"] if path.exists() else {}


def _further_seeds(folder: Path, config: dict[str, Any]) -> list[Path]:
    """Those of the last whole run, since a seed that was taken out leaves its folder behind."""
    if not config:
        return sorted(folder.glob("seeds/*"))
    return [folder / f"seeds/{seed}" for seed in config["study"].get("seeds", [])[1:]]


def _colours(folder: Path) -> dict[str, str]:
    """As on the study's page."""
    path = folder.parent / "report" / folder.name / "summary.json"
    models = read_json(path)["explorer"]["models"] if path.exists() else []
    return {model["name"]: model["colour"] for model in models}
