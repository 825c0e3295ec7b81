"""Paired t-tests and confidence intervals, over whole blocks: storms, or else solar rotations."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ringcast.scores.alignment import Forecasts
from ringcast.scores.metrics import Sums, metrics_for, tss_parts
from ringcast.scores.terms import sums_by_block

SIGNIFICANCE = 0.05
DRAWS = 1000
LOW_QUANTILE = 0.025  # of a 95% interval
HIGH_QUANTILE = 0.975


class Standing(NamedTuple):
    """The models at one lead."""

    scores: pd.Series  # the first has the best
    p_values: pd.Series  # of each other model against the first
    tied: list[str]  # those that the first is not shown to beat

    @property
    def first(self) -> str:
        return self.scores.index[0]

    @property
    def p_against_next(self) -> float:
        """NaN if there is no next model, or no test."""
        return next(iter(self.p_values), np.nan)


def is_lower_better(metric: str) -> bool:
    """For a score that ranks models: RMSE, Brier or TSS."""
    return metric != "tss"


def scores_by_block(by_model: Forecasts, metric: str, threshold: float) -> dict[str, pd.Series]:
    """What is paired in each block, for those models that the metric can score."""
    scores = {}
    for model, rows in by_model.items():
        sums = sums_by_block(rows, {}, threshold)
        if metric in metrics_for(list(sums)):
            scores[model] = _in_each_block(sums, metric)
    return scores


def _in_each_block(sums: Sums, metric: str) -> pd.Series:
    if metric == "tss":  # a block without an event has no TSS of its own
        return tss_parts(sums)
    return metrics_for(list(sums))[metric](sums)


def paired_test(ours: pd.Series, theirs: pd.Series) -> dict[str, float]:
    """The mean of ours less theirs, its p-value, the pairs, and those in which ours is lower."""
    difference = ours - theirs
    return {
        "difference": difference.mean(),
        "p_value": _p_of_mean_zero(difference),
        "pairs": len(difference),
        "wins": (difference < 0).sum(),
    }


def _p_of_mean_zero(values: pd.Series) -> float:
    """Student's two-sided t-test. To import scipy.stats for it takes longer than most scoring."""
    from scipy.special import stdtr  # the first page does without it

    if values.nunique() < 2:  # without any spread, t is not defined
        return np.nan
    t = values.mean(skipna=False) / values.sem()
    return 2 * stdtr(len(values) - 1, -abs(t))


def is_shown_lower(test: dict[str, float]) -> bool:
    """Whether a `paired_test` shows that ours is lower."""
    return bool(test["difference"] < 0 and test["p_value"] < SIGNIFICANCE)


def standing(scores: pd.Series, by_block: dict[str, pd.Series], metric: str) -> Standing:
    """Rank the models by their scores, and test the first against each of the others."""
    sign = 1 if is_lower_better(metric) else -1
    ranked = scores.dropna().sort_values(ascending=is_lower_better(metric), kind="stable")
    first, *others = ranked.index
    tests = {other: paired_test(sign * by_block[first], sign * by_block[other]) for other in others}
    p_values = pd.Series({other: test["p_value"] for other, test in tests.items()}, dtype=float)
    # A pooled score can favour one model while the typical block favours another. That is a tie.
    tied = [other for other, test in tests.items() if not is_shown_lower(test)]
    return Standing(ranked, p_values, tied)


def resampled_sums(by_block: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each column's sum over the blocks that were drawn, with a row for each draw."""
    blocks = len(by_block)
    equal_chances = [1 / blocks] * blocks
    times_drawn = np.random.default_rng(seed).multinomial(blocks, equal_chances, DRAWS)
    return pd.DataFrame(times_drawn) @ by_block.reset_index(drop=True)


def resampled_means(by_block: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Each column's mean over those of the drawn blocks that have a value."""
    # With one seed, both sums are over the same draws.
    totals = resampled_sums(by_block.fillna(0), seed)
    counts = resampled_sums(by_block.notna().astype(float), seed)
    return totals / counts


def with_interval(values: pd.Series, draws: pd.DataFrame, blocks: int) -> pd.DataFrame:
    """A row for each metric: its `value`, and `low` and `high` if there are several blocks."""
    if blocks == 1:  # every draw is the same, which would claim certainty
        draws = draws[:0]
    low = draws.quantile(LOW_QUANTILE)
    high = draws.quantile(HIGH_QUANTILE)
    table = pd.DataFrame({"value": values, "low": low, "high": high})
    return table.rename_axis("metric").reset_index()
