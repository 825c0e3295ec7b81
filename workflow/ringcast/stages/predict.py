"""Forecast each fold's test rows with the model that was trained without them."""

from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.folds.splits import read_folds
from ringcast.planning.as_planned import require_unchanged_code
from ringcast.series.images.cubes import has_images
from ringcast.storage.files import outdated_path
from ringcast.storage.tables import read_table, write_table
from ringcast.training.forecasts import forecast_windows, rows_to_forecast
from ringcast.training.look_ahead import has_own_code, require_no_look_ahead
from ringcast.training.store import load_model


def run(
    simulated: bool,
    leads_minutes: list[int],
    series: Path,
    folds: Path,
    models: list[Path],
    threads: int,
    output: Path,
    leaks: str = "",
    device: str = "cpu",
) -> None:
    table = read_table(series)
    windows = read_folds(folds)
    by_fold = []
    folders = [each for each in models if each.name in windows]  # another study may have more
    tested = {folders[0], folders[len(folders) // 2], folders[-1]}  # for look-ahead
    for folder in folders:
        fold = folder.name
        model = load_model(folder, threads, device)
        require_unchanged_code()
        by_fold.append(forecast_windows(model, table, windows[fold].test, fold, output.stem))
        if folder in tested and has_own_code(model) and len(by_fold[-1]):
            times = pd.DatetimeIndex(rows_to_forecast(model, table, windows[fold].test)["time"])
            require_no_look_ahead(model, output.stem, table, times)
    forecasts = pd.concat(by_fold, ignore_index=True)
    if forecasts.empty:
        raise RingcastError(f"{series} has no observed index in any test window.")
    forecasts = forecasts[forecasts["lead_minutes"].isin(leads_minutes)].reset_index(drop=True)
    if "images" in table:
        forecasts["has_images"] = has_images(table["images"], pd.DatetimeIndex(forecasts["time"]))
    if leaks:  # in a column, so that it survives `pd.concat` and a CSV
        forecasts["caveat"] = leaks
    for_scoring = {
        "target": model.task.index.text,
        "step_minutes": model.task.bin_step // timedelta(minutes=1),
        "threshold": model.task.threshold,
        "seed": model.task.seed,
    }
    about = table.attrs | for_scoring | {"model": output.stem, "simulated": simulated}
    if model.undoes_gap_filling:
        about["gap_filling"] = "hold"
    write_table(output, forecasts, **about)
    outdated_path(output).unlink(missing_ok=True)
