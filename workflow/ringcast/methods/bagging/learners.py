"""Test scores of a bagged ensemble by learner, by ensemble size and by level of the interval."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.methods.bagging.family import mixture_quantile
from ringcast.storage.tables import write_table

LEVELS = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)
WHOLE = "all"  # the ensemble of all families
SIZES_TRIED = 7  # from one learner to all, evenly on a log scale


class Learners(NamedTuple):
    """Each learner's normal forecast as [learner, row, lead], and what was observed."""

    means: np.ndarray
    sigmas: np.ndarray
    names: list[tuple[str, str]]  # family and label
    observed: pd.DataFrame


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    """Write singles.parquet, sizes.parquet and intervals.parquet."""
    tables: dict[str, list[pd.DataFrame]] = {"singles": [], "sizes": [], "intervals": []}
    for fold in folds:
        learners = _forecast(fold)
        tables["singles"] += _single_errors(learners)
        tables["sizes"] += _errors_by_size(learners, fold.model.task.seed)
        ensembles = {family: _of_family(learners, family) for family in fold.model.parts}
        for name, ensemble in (ensembles | {WHOLE: learners}).items():
            intervals = [_interval(ensemble, level) for level in LEVELS]
            tables["intervals"].append(pd.concat(intervals).assign(ensemble=name))
    for name, parts in tables.items():
        table = pd.concat(parts).rename_axis("lead_minutes").reset_index()
        write_table(folder / f"{name}.parquet", table)


def _forecast(fold: TrainedFold) -> Learners:
    task = fold.model.task
    times = pd.DatetimeIndex(fold.test_rows()["time"])
    means = []
    sigmas = []
    names = []
    for name, family in fold.model.parts.items():
        family_means, family_sigmas = family.normals(fold.series, times)
        means.append(family_means)
        sigmas.append(family_sigmas)
        names += [(name, learner.label) for learner in family.kept()]
    observed = pd.DataFrame(task.targets(fold.series, times), columns=task.leads_minutes)
    return Learners(np.concatenate(means), np.concatenate(sigmas), names, observed)


def _of_family(learners: Learners, family: str) -> Learners:
    own = [number for number, (name, _) in enumerate(learners.names) if name == family]
    names = [learners.names[number] for number in own]
    return Learners(learners.means[own], learners.sigmas[own], names, learners.observed)


def _single_errors(learners: Learners) -> list[pd.DataFrame]:
    return [
        _errors(forecast, learners.observed).assign(family=family, learner=label)
        for (family, label), forecast in zip(learners.names, learners.means, strict=True)
    ]


def _errors_by_size(learners: Learners, seed: int) -> list[pd.DataFrame]:
    random = np.random.default_rng(seed)
    count = len(learners.means)
    sizes = np.geomspace(1, count, SIZES_TRIED).round().astype(int)
    tables = []
    for size in np.unique(sizes):
        # Every learner is used at each size, so that a lucky few cannot bias the curve.
        order = random.permutation(count)
        for first in range(0, count, size):
            chosen = np.roll(order, -first)[:size]
            median = mixture_quantile(learners.means[chosen], learners.sigmas[chosen], 0.5)
            tables.append(_errors(median, learners.observed).assign(learners=size))
    return tables


def _interval(learners: Learners, level: float) -> pd.DataFrame:
    """The coverage and mean length of an ensemble's central interval, by lead time."""
    observed = learners.observed
    low = mixture_quantile(learners.means, learners.sigmas, (1 - level) / 2)
    high = mixture_quantile(learners.means, learners.sigmas, (1 + level) / 2)
    is_covered = (observed >= low) & (observed <= high)
    coverage = is_covered.sum() / observed.count()
    length = (high - low).mean(axis=0)
    return pd.DataFrame({"level": level, "coverage": coverage, "length": length})


def _errors(forecast: np.ndarray, observed: pd.DataFrame) -> pd.DataFrame:
    error = observed - forecast
    rmse = (error**2).mean() ** 0.5
    correlation = observed.corrwith(pd.DataFrame(forecast, columns=observed.columns))
    return pd.DataFrame({"rmse": rmse, "mae": error.abs().mean(), "correlation": correlation})
