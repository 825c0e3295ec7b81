"""The rows of scores.csv: scores per storm, as a mean over storms, and pooled."""

import pandas as pd

from ringcast.scores.scopes import Scored, ScoredStudy
from ringcast.scores.uncertainty import mean_over_seeds, with_interval

COLUMNS = ["model", "lead_minutes", "scope", "storm", "metric", "value", "low", "high", "rows"]


def score_table(study: ScoredStudy) -> pd.DataFrame:
    """Build the rows of scores.csv. `seed_spread` is NaN for a model that has one seed."""
    tables = []
    for lead, by_model in study.items():
        for model, scored in by_model.items():
            pooled, *others = [_in_scope(scored, scope) for scope in scored.scopes]
            storms = [_of_each_storm(scored)] if scored.by_storm else []
            table = pd.concat([pooled, *storms, *others])
            tables.append(table.assign(model=model, lead_minutes=lead))
    scores = pd.concat(tables).dropna(subset="value", ignore_index=True)
    return scores.reindex(columns=[*COLUMNS, "seed_spread"])


def _in_scope(scored: Scored, scope: str) -> pd.DataFrame:
    scores = scored.scopes[scope]
    table = with_interval(scores.values, scores.draws, scores.blocks)
    spread = table["metric"].map(scores.seed_spread)
    return table.assign(scope=scope, rows=scored.row_counts[scope], seed_spread=spread)


def _of_each_storm(scored: Scored) -> pd.DataFrame:
    wide = mean_over_seeds(scored.by_storm).assign(rows=scored.rows_by_block)
    table = wide.rename_axis("storm").reset_index().melt(["storm", "rows"], var_name="metric")
    spread = pd.concat(scored.by_storm).groupby(level=0, sort=False).std()
    return table.assign(scope="storm", seed_spread=spread.melt()["value"])
