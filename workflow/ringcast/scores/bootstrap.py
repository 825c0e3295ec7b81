"""Confidence intervals from resampling whole blocks: storms, or else solar rotations."""

import numpy as np
import pandas as pd

DRAWS = 1000
LOW_QUANTILE = 0.025  # of a 95% interval
HIGH_QUANTILE = 0.975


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
