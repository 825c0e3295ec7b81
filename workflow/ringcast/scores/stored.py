"""Loading a study's forecasts from its folder, with what is needed to score and to plot them."""

from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.scores.checked import checked
from ringcast.scores.rules import with_rules
from ringcast.storage.files import outdated_path, read_json
from ringcast.storage.tables import read_csv, read_table

SKILL = "mse_skill_"
OWN_ROWS = "rows_of_"  # begins the scope of the rows that an entry covers


def load_study(folder: Path, model: str | None = None) -> pd.DataFrame:
    """Read one model's forecasts, or else all with a column `model`, and add the study's rules."""
    scores = _scores(folder)
    current = _current_models(folder, scores, model)
    config = _recorded_config(folder)
    seeds = _extra_seeds(folder, config)
    tables = {name: read_seeds(folder / f"forecasts/{name}.parquet", seeds) for name in current}
    first = next(iter(tables.values()))
    about = config.get("task", {}) | first.attrs | labels_of(tables)
    about["baselines"] = _baselines(scores)
    about["complete"] = complete_storms(list(folder.glob("storms.parquet")))
    about["colours"] = _report_colours(folder.resolve())
    tables = {name: with_rules(table, name, about) for name, table in tables.items()}
    for name, table in tables.items():
        checked(table, name)
    if model:
        table = tables[model]
        table.attrs = about | {"model": model, "gap_filling": about["gap_filling"][model]}
        return table
    table = pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True)
    table.attrs = {key: value for key, value in about.items() if key != "model"}
    return table


def _current_models(folder: Path, scores: pd.DataFrame, model: str | None) -> list[str]:
    """List the models to load. One that was taken out of the study leaves its file behind."""
    paths = {path.stem: path for path in sorted(folder.glob("forecasts/*.parquet"))}
    scored = list(scores["model"].unique())
    for name in [model] if model else scored:
        _refuse_if_outdated(folder / f"forecasts/{name}.parquet")
    if not paths:
        raise RingcastError(
            f"{folder} has no forecasts. Name a study's folder, as results/NAME, or a watcher's."
        )
    current = [name for name in scored if name in paths] or list(paths)
    if model is None:  # an entry that covers only some rows cannot be scored with the rest
        return [name for name in current if name not in only_on_own_rows(scores)]
    if model not in paths:
        raise RingcastError(f"{folder} has no model '{model}', but: {', '.join(sorted(current))}.")
    if model not in current and _written(paths[model]) <= _written(folder / "scores.csv"):
        raise RingcastError(f"'{model}' is no longer in {folder}, which has: {', '.join(current)}.")
    return [model]


def only_on_own_rows(scores: pd.DataFrame) -> list[str]:
    """List the entries that cover only some of a study's rows, from its scores.csv."""
    scopes = scores["scope"].unique()
    return [scope.removeprefix(OWN_ROWS) for scope in scopes if scope.startswith(OWN_ROWS)]


def _written(path: Path) -> float:
    return path.stat().st_mtime


def _refuse_if_outdated(path: Path) -> None:
    if not path.exists() and outdated_path(path).exists():
        raise RingcastError(
            f"The forecasts of '{path.stem}' are out of date: the run that was to replace {path} "
            "has not finished. Run the workflow again."
        )


def read_seeds(path: Path, extra_seeds: list[Path]) -> pd.DataFrame:
    """Read a model's table, and append those of its extra seeds. An entry has no seeds."""
    first = read_table(path)
    paths = [folder / "forecasts" / path.name for folder in extra_seeds]
    for each in paths:
        _refuse_if_outdated(each)
    others = [read_table(each) for each in paths if each.exists()]
    if not others:
        return first
    tables = [table.assign(seed=table.attrs["seed"]) for table in [first, *others]]
    table = pd.concat(tables, ignore_index=True)
    table.attrs = first.attrs
    return table


def labels_of(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Report how each model's gaps were filled, and whether the data were simulated."""
    return {
        "gap_filling": {model: table.attrs["gap_filling"] for model, table in tables.items()},
        "simulated": any(table.attrs["simulated"] for table in tables.values()),
    }


def complete_storms(storm_table: list[Path]) -> list[str]:
    """List the storms with complete data. A study without storms has none."""
    return list(read_table(storm_table[0]).query("complete")["storm"]) if storm_table else []


def _scores(folder: Path) -> pd.DataFrame:
    path = folder / "scores.csv"
    if not path.exists():
        return pd.DataFrame(columns=["model", "scope", "metric"], dtype=str)
    return read_csv(path, text=["model", "storm"])


def _baselines(scores: pd.DataFrame) -> list[str]:
    skills = [metric for metric in scores["metric"].unique() if metric.startswith(SKILL)]
    names = [metric.removeprefix(SKILL) for metric in skills]
    return [model for model in scores["model"].unique() if model in names]


def _recorded_config(folder: Path) -> dict[str, Any]:
    path = folder / "provenance.json"
    return read_json(path)["config"] if path.exists() else {}


def _extra_seeds(folder: Path, config: dict[str, Any]) -> list[Path]:
    """List the last whole run's seed folders. A seed that was taken out leaves its own behind."""
    if not config:
        return sorted(folder.glob("seeds/*"))
    return [folder / f"seeds/{seed}" for seed in config["study"].get("seeds", [])[1:]]


def _report_colours(folder: Path) -> dict[str, str]:
    path = folder.parent / "report" / folder.name / "summary.json"
    models = read_json(path)["explorer"]["models"] if path.exists() else []
    return {model["name"]: model["colour"] for model in models}
