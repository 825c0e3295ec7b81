"""Confidence intervals and paired tests by block bootstrap, over storms or solar rotations."""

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
    """Scores by metric, and the same for each bootstrap draw of the blocks."""

    values: pd.Series
    draws: pd.DataFrame
    blocks: pd.Series  # how many blocks have each score
    seed_spread: pd.Series  # the standard deviation between seeds; NaN with one seed


def resampled_sums(by_block: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Sum each column over the blocks that were drawn, with a row for each bootstrap draw."""
    blocks = len(by_block)
    probabilities = [1 / blocks] * blocks
    times_drawn = np.random.default_rng(seed).multinomial(blocks, probabilities, DRAWS)
    return pd.DataFrame(times_drawn) @ by_block.reset_index(drop=True)


def resampled_means(by_block: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Average each column over those of the drawn blocks that have a value."""
    # With one seed, both sums are over the same draws.
    totals = resampled_sums(by_block.fillna(0), seed)
    counts = resampled_sums(by_block.notna().astype(float), seed)
    return totals / counts


def mean_over_seeds(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Average the seeds' tables; NaN where any seed has no value."""
    first, *others = tables
    return sum(others, start=first) / len(tables)


def over_seeds(
    values: list[pd.Series], draws: list[pd.DataFrame], by_block: pd.DataFrame
) -> Resampled:
    """Average each seed's scores and draws, and measure the spread between seeds."""
    by_seed = pd.DataFrame(values)
    means = by_seed.mean(skipna=False)
    return Resampled(means, mean_over_seeds(draws), by_block.count(), by_seed.std())


def mean_of_blocks(by_seed: list[pd.DataFrame], seed: int) -> Resampled:
    """Bootstrap the mean over blocks. Each seed's table has blocks down and metrics across."""
    values = [by_block.mean() for by_block in by_seed]
    draws = [resampled_means(by_block, seed) for by_block in by_seed]
    return over_seeds(values, draws, by_seed[0])


def with_interval(values: pd.Series, draws: pd.DataFrame, blocks: pd.Series) -> pd.DataFrame:
    """Tabulate each metric's `value`, with `low` and `high` if several `blocks` have it."""
    has_several = blocks > 1  # or else every draw is the same, which would claim certainty
    low = draws.quantile(LOW_QUANTILE).where(has_several)
    high = draws.quantile(HIGH_QUANTILE).where(has_several)
    table = pd.DataFrame({"value": values, "low": low, "high": high})
    return table.rename_axis("metric").reset_index()


def paired_test(first: Resampled, second: Resampled) -> pd.DataFrame:
    """Test `first` minus `second`, by metric. Both must be drawn from the same blocks and seed.

    t = difference / its standard error over the draws, with n − 1 degrees of freedom for n blocks.
    For a mean over storms that is Student's paired test. The draws' own quantiles would be too
    narrow for the few storms of most studies.
    """
    from scipy.special import stdtr, stdtrit  # scipy.stats takes longer to import than all scoring

    difference = (first.values - second.values).dropna()
    metrics = difference.index
    blocks = np.minimum(first.blocks[metrics], second.blocks[metrics])
    n = blocks.where(blocks >= FEWEST_BLOCKS)
    draws = first.draws[metrics] - second.draws[metrics]
    standard_error = draws.std() * np.sqrt(n / (n - 1))
    t = (difference / standard_error).mask(difference == 0, 0)
    margin = stdtrit(n - 1, HIGH_QUANTILE) * standard_error
    columns = {
        "difference": difference,
        "low": difference - margin,
        "high": difference + margin,
        "p_value": 2 * stdtr(n - 1, -t.abs()),
        "blocks": blocks,
        "seed_spread": np.fmax(first.seed_spread[metrics], second.seed_spread[metrics]),
    }
    return pd.DataFrame(columns).rename_axis("metric")


def paired_means(first: pd.Series, second: pd.Series, seed: int) -> pd.Series:
    """Apply `paired_test` to the means of scores that are given storm by storm."""
    both = [mean_of_blocks([scores.to_frame("score")], seed) for scores in (first, second)]
    return paired_test(*both).loc["score"]


def is_lower_better(metric: str) -> bool:
    """Whether lower is better for a ranking metric: it is for RMSE and Brier, but not for TSS."""
    return metric != "tss"


def verdict(test: pd.Series, metric: str) -> str:
    """Judge the first model by a row of `paired_test`: better, worse, tie or not testable."""
    if pd.isna(test["p_value"]):
        return NOT_TESTABLE
    is_within_seeds = abs(test["difference"]) < test["seed_spread"]
    if test["p_value"] >= SIGNIFICANCE or is_within_seeds:
        return "tie"
    is_lower = test["difference"] < 0
    return "better" if is_lower == is_lower_better(metric) else "worse"
