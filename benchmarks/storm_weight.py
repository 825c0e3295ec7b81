"""python benchmarks/storm_weight.py: does `boosted_full` gain by weighting large negative Dst?

Run it where dst_arena has its series and folds. Each weight is trained on the same folds, and
scored on their validation storms alone.
"""

from pathlib import Path

import pandas as pd

from ringcast.folds.splits import Fold, read_folds
from ringcast.models.base import Task
from ringcast.planning.config.load import read_config
from ringcast.planning.study import StudyPlan
from ringcast.storage.tables import read_table
from ringcast.training.data import data_for
from ringcast.training.forecasts import forecast_windows
from ringcast.training.store import create_model

PROJECT = Path(__file__).resolve().parents[1]
STUDY = "dst_arena"
WEIGHTS = (0, 1, 4)
FOLDS = 3
STORM_NT = -100


def validation_forecasts(weight: float, fold: Fold, name: str) -> pd.DataFrame:
    task = Task(**StudyPlan(STUDY, read_config(PROJECT, {}), PROJECT).task)
    series = read_table(Path(f"data/series/{STUDY}.parquet"))
    model = create_model("boosted_full", {"storm_weight": weight}, task)
    model.fit(data_for(model, series, fold))
    return forecast_windows(model, series, fold.validation, name)


def rmse(table: pd.DataFrame, by: str) -> dict:
    squared = (table["forecast"] - table["observed"]) ** 2
    return (squared.groupby(table[by]).mean() ** 0.5).round(2).to_dict()


def main() -> None:
    folds = list(read_folds(Path(f"results/{STUDY}/folds.json")).items())[:FOLDS]
    for weight in WEIGHTS:
        table = pd.concat(validation_forecasts(weight, fold, name) for name, fold in folds)
        in_storm = table[table["observed"] < STORM_NT]
        print(f"storm_weight {weight}, RMSE in nT on {table['storm'].nunique()} storms")
        print("  all rows:", rmse(table, "lead_minutes"))
        print(f"  below {STORM_NT} nT:", rmse(in_storm, "lead_minutes"))
        print("  by fold:", rmse(table, "fold"), flush=True)


if __name__ == "__main__":
    main()
