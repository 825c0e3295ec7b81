"""Intervals and paired tests, over whole blocks: storms, or else solar rotations."""

from typing import NamedTuple

import numpy as np
import pandas as pd

SIGNIFICANCE = 0.05
DRAWS = 1000
LOW_QUANTILE = 0.025  # of a 95% interval
HIGH_QUANTILE = 0.975
FEWEST_BLOCKS = 4  # fewer say too little of how blocks differ
NOT_TESTABLE = "not testable"


class Resampled(NamedTuple):
    """Scores by metric, and the same for each draw of the blocks."""

    values: pd.Series
    draws: pd.DataFrame
    blocks: pd.Series  # how many of them have each score
    seed_spread: pd.Series  # the standard deviation between seeds; NaN with one seed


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


def mean_over_seeds(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """NaN where any seed has no value."""
    first, *others = tables
    return sum(others, start=first) / len(tables)


def over_seeds(
    values: list[pd.Series], draws: list[pd.DataFrame], by_block: pd.DataFrame
) -> Resampled:
    """From each seed's scores, and their draws."""
    by_seed = pd.DataFrame(values)
    means = by_seed.mean(skipna=False)
    return Resampled(means, mean_over_seeds(draws), by_block.count(), by_seed.std())


def mean_of_blocks(by_seed: list[pd.DataFrame], seed: int) -> Resampled:
    """From each seed's scores, with blocks down and metrics across."""
    values = [by_block.mean() for by_block in by_seed]
    draws = [resampled_means(by_block, seed) for by_block in by_seed]
    return over_seeds(values, draws, by_seed[0])


def with_interval(values: pd.Series, draws: pd.DataFrame, blocks: pd.Series) -> pd.DataFrame:
    """A row for each metric: its `value`, and `low` and `high` if several `blocks` have it."""
    has_several = blocks > 1  # or else every draw is the same, which would claim certainty
    low = draws.quantile(LOW_QUANTILE).where(has_several)
    high = draws.quantile(HIGH_QUANTILE).where(has_several)
    table = pd.DataFrame({"value": values, "low": low, "high": high})
    return table.rename_axis("metric").reset_index()


def paired_test(ours: Resampled, theirs: Resampled) -> pd.DataFrame:
    """Our score less theirs, by metric. Both must be drawn from the same blocks, with one seed.

    t = difference / its standard error over the draws, with n − 1 degrees of freedom for n blocks.
    For a mean over storms that is Student's paired test. The draws' own quantiles would be too
    narrow for the few storms of most studies.
    """
    from scipy.special import stdtr, stdtrit  # scipy.stats takes longer to import than all scoring

    difference = (ours.values - theirs.values).dropna()
    metrics = difference.index
    blocks = np.minimum(ours.blocks[metrics], theirs.blocks[metrics])
    n = blocks.where(blocks >= FEWEST_BLOCKS)
    draws = ours.draws[metrics] - theirs.draws[metrics]
    standard_error = draws.std() * np.sqrt(n / (n - 1))
    t = (difference / standard_error).mask(difference == 0, 0)
    margin = stdtrit(n - 1, HIGH_QUANTILE) * standard_error
    columns = {
        "difference": difference,
        "low": difference - margin,
        "high": difference + margin,
        "p_value": 2 * stdtr(n - 1, -t.abs()),
        "blocks": blocks,
        "seed_spread": np.fmax(ours.seed_spread[metrics], theirs.seed_spread[metrics]),
    }
    return pd.DataFrame(columns).rename_axis("metric")


def paired_means(ours: pd.Series, theirs: pd.Series, seed: int) -> pd.Series:
    """The same test, of the mean of scores that are given storm by storm."""
    both = [mean_of_blocks([scores.to_frame("score")], seed) for scores in (ours, theirs)]
    return paired_test(*both).loc["score"]


def is_lower_better(metric: str) -> bool:
    """For a score that ranks models: RMSE, Brier or TSS."""
    return metric != "tss"


def verdict(test: pd.Series, metric: str) -> str:
    """What a row of `paired_test` shows of ours: better, worse, tie or not testable."""
    if pd.isna(test["p_value"]):
        return NOT_TESTABLE
    is_within_seeds = abs(test["difference"]) < test["seed_spread"]
    if test["p_value"] >= SIGNIFICANCE or is_within_seeds:
        return "tie"
    is_lower = test["difference"] < 0
    return "better" if is_lower == is_lower_better(metric) else "worse"
