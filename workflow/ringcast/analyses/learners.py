"""Inside a bagged ensemble, on the test rows: each learner, smaller ensembles, other intervals."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.analyses.trained import TrainedFold
from ringcast.building_blocks.mixture import mixture_quantile
from ringcast.tables import write_table

LEVELS = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)


def analyse(folds: Iterable[TrainedFold], folder: Path) -> None:
    singles, sizes, intervals = [], [], []
    for fold in folds:
        times, families = pd.DatetimeIndex(fold.test_rows()["time"]), fold.model.parts
        observed = pd.DataFrame(
            fold.model.task.targets(fold.series, times), columns=fold.model.task.leads_minutes
        )
        means, sigmas = map(
            np.concatenate,
            zip(*(family.normals(fold.series, times) for family in families.values()), strict=True),
        )
        labels = [
            (name, learner.label) for name, family in families.items() for learner in family.kept()
        ]
        for (family, label), forecast in zip(labels, means, strict=True):
            singles.append(_errors(forecast, observed).assign(family=family, learner=label))
        random = np.random.default_rng(fold.model.task.seed)
        for size in np.unique(np.geomspace(1, len(means), 7).round().astype(int)):
            # Dealing all learners out keeps a lucky few from bending the curve.
            order = random.permutation(len(means))
            for first in range(0, len(means), size):
                chosen = np.roll(order, -first)[:size]
                sizes.append(
                    _errors(mixture_quantile(means[chosen], sigmas[chosen], 0.5), observed).assign(
                        learners=size
                    )
                )
        for level in LEVELS:
            low, high = (
                mixture_quantile(means, sigmas, (1 + side * level) / 2) for side in (-1, 1)
            )
            covered = ((observed >= low) & (observed <= high)).sum() / observed.count()
            intervals.append(
                pd.DataFrame(
                    {"level": level, "coverage": covered, "length": (high - low).mean(axis=0)}
                )
            )
    for name, tables in {"singles": singles, "sizes": sizes, "intervals": intervals}.items():
        write_table(
            folder / f"{name}.parquet", pd.concat(tables).rename_axis("lead_minutes").reset_index()
        )


def _errors(forecast: np.ndarray, observed: pd.DataFrame) -> pd.DataFrame:
    error = observed - forecast
    correlation = observed.corrwith(pd.DataFrame(forecast, columns=observed.columns))
    return pd.DataFrame(
        {"rmse": (error**2).mean() ** 0.5, "mae": error.abs().mean(), "correlation": correlation}
    )
