"""Score a study's forecast tables."""

from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.files import FORMAT_VERSION
from ringcast.scores.table import compare_models, score_study
from ringcast.tables import read_table, write_csv


def run(
    baselines: list[str],
    step_minutes: int,
    threshold: float,
    seed: int,
    forecasts: list[Path],
    storms: list[Path],
    scores: Path,
    comparisons: Path,
) -> None:
    tables = {path.stem: read_table(path) for path in forecasts}
    complete = list(read_table(storms[0]).query("complete")["storm"]) if storms else []
    step = timedelta(minutes=step_minutes)
    scored = score_study(tables, baselines, complete, step, threshold, seed)
    compared = compare_models(tables, threshold)
    write_csv(scores, _labelled(scored, tables))
    write_csv(comparisons, _labelled(compared, tables))


def _labelled(results: pd.DataFrame, forecasts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """With how each model's gaps were filled, and whether the data were measured."""
    gap_filling = {model: table.attrs["gap_filling"] for model, table in forecasts.items()}
    simulated = any(table.attrs["simulated"] for table in forecasts.values())
    return results.assign(
        gap_filling=results["model"].map(gap_filling),
        data="simulated" if simulated else "measured",
        format_version=FORMAT_VERSION,
    )
