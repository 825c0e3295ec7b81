"""Forecast each fold's test rows with the model that was trained without them."""

from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.splits import read_folds
from ringcast.model_runs.forecasts import forecast_windows
from ringcast.model_runs.store import load_model
from ringcast.tables import read_table, write_table


def run(
    simulated: bool, series: Path, folds: Path, models: list[Path], threads: int, output: Path
) -> None:
    table, windows = read_table(series), read_folds(folds)
    forecasts = pd.concat(
        (
            forecast_windows(
                load_model(folder, threads), table, windows[folder.name].test, folder.name
            )
            for folder in models
        ),
        ignore_index=True,
    )
    if forecasts.empty:
        raise RingcastError(f"{series} has no observed index in any test window.")
    holds = load_model(models[0]).undoes_gap_filling
    write_table(
        output,
        forecasts,
        **table.attrs | ({"gap_filling": "hold"} if holds else {}),
        simulated=simulated,
    )
