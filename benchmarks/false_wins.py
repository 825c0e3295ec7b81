"""How often the test of the pooled RMSE names a winner between two equal models.

    python benchmarks/false_wins.py results/STUDY MODEL OTHER

Swapping two models' real errors at random, storm by storm, makes two that are equally good.
"""

import sys

import numpy as np
import pandas as pd

import ringcast
from ringcast.scores.metrics import rmse
from ringcast.scores.uncertainty import (
    SIGNIFICANCE,
    Resampled,
    over_seeds,
    paired_test,
    resampled_sums,
)

TRIALS = 1000
STORM_COUNTS = (4, 8, 17, 66)


def sums_by_storm(study: str, model: str) -> pd.DataFrame:
    table = ringcast.load_forecasts(study, model)
    rows = table[table["lead_minutes"] == table["lead_minutes"].min()]
    terms = pd.DataFrame({"squared": (rows["forecast"] - rows["observed"]) ** 2, "rows": 1.0})
    return terms.groupby(rows["storm"]).sum()


def pooled(sums: pd.DataFrame) -> Resampled:
    draws = rmse(resampled_sums(sums, seed=0)).to_frame("rmse")
    return over_seeds([pd.Series({"rmse": rmse(sums.sum())})], [draws], rmse(sums).to_frame("rmse"))


def main(study: str, model: str, other: str) -> None:
    ours, theirs = sums_by_storm(study, model), sums_by_storm(study, other)
    random = np.random.default_rng(0)
    for count in [count for count in STORM_COUNTS if count <= len(ours)]:
        wins = 0
        for _ in range(TRIALS):
            storms = random.choice(ours.index, count, replace=False)
            swapped = storms[random.random(count) < 0.5]
            first, second = ours.loc[storms], theirs.loc[storms]
            first.loc[swapped], second.loc[swapped] = theirs.loc[swapped], ours.loc[swapped]
            wins += paired_test(pooled(first), pooled(second))["p_value"].iloc[0] < SIGNIFICANCE
        print(f"{count} storms: {wins / TRIALS:.1%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
