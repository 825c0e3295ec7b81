"""Score a study's forecast tables."""

from datetime import timedelta
from pathlib import Path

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
    outputs = {
        scores: score_study(tables, baselines, complete, step, threshold, seed),
        comparisons: compare_models(tables, threshold),
    }
    gap_filling = {model: table.attrs["gap_filling"] for model, table in tables.items()}
    data = "simulated" if any(table.attrs["simulated"] for table in tables.values()) else "measured"
    for path, table in outputs.items():
        write_csv(
            path,
            table.assign(
                gap_filling=table["model"].map(gap_filling),
                data=data,
                format_version=FORMAT_VERSION,
            ),
        )
