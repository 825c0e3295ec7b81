"""The Python API: `load_forecasts`, from a study's folder or a watcher's."""

from contextlib import closing
from pathlib import Path

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.scores.stored import load_study
from ringcast.targets import DST, TARGETS, index_key
from ringcast.watch.recorded import recorded_forecasts, recorded_indices
from ringcast.watch.store import FILE_NAME, Store


def load_forecasts(
    study: str | Path, model: str | None = None, *, index: str | None = None
) -> pd.DataFrame:
    """Read the forecasts that a study made for its test rows, or that a watcher recorded.

    Args:
        study: A study's folder, such as "results/dst_arena", or the folder of `ringcast watch`.
        model: One of its models or entries. By default all, told apart by a column `model`.
        index: For a watcher's folder: "dst" (the default), "kp" or "symh".

    Returns:
        The forecast table, with a column `seed` if the study has several. Its last columns
        tell `score`, `compare` and `plot` the study's threshold, baselines and other rules.
        A watcher's table also has `issued`, and the last index known then, as `persistence`.
        Its `observed` is empty until the value is final.

    Raises:
        RingcastError: If there is no such study or model, or its last run did not finish.
    """
    folder = Path(study).expanduser()
    if not (record := record_in(folder)):
        if index is not None:
            raise RingcastError(f"`index` is for a watcher's folder, and {folder} is none.")
        return load_study(folder, model)
    key = index_key(index or DST.key)
    with closing(Store(record, as_copy=True)) as store:
        if key not in (recorded := recorded_indices(store)):
            listed = ", ".join(recorded) or "nothing"
            raise RingcastError(f"{record} has no forecasts of {key}. It has those of {listed}.")
        table = recorded_forecasts(store, TARGETS[key], TARGETS[key].threshold)
    if model is None:
        return table
    models = list(table["model"].unique())
    if model not in models:
        raise RingcastError(f"{record} has no model '{model}', but: {', '.join(models)}.")
    table = table[table.pop("model") == model].dropna(axis=1, how="all").reset_index(drop=True)
    table = table.assign(observed=table.get("observed", float("nan")))
    table.attrs["model"] = model
    return table


def record_in(path: Path) -> Path | None:
    """Find the watcher's record, if the path is that file or its folder."""
    record = path if path.name == FILE_NAME else path / FILE_NAME
    return record if record.is_file() else None
