"""Comparing models: the differences between their scores, and their ranking."""

from itertools import permutations
from typing import NamedTuple

import pandas as pd

from ringcast.scores.scopes import Scored, ScoredStudy
from ringcast.scores.uncertainty import (
    NOT_TESTABLE,
    is_lower_better,
    paired_test,
    verdict,
)

RANKING_METRICS = ["rmse", "tss", "brier"]  # the first that a study has ranks its models
PAIR = ["model", "other", "lead_minutes", "metric"]
TEST = ["difference", "low", "high", "p_value"]


def differences(first: Scored, second: Scored, metrics: list[str] | None = None) -> pd.DataFrame:
    """Test each scope and metric that both models have; by default all that are resampled."""
    tables = []
    for scope, scores in first.scopes.items():
        if scope in second.scopes:
            values = scores.values.filter(metrics or scores.draws.columns)
            test = paired_test(scores._replace(values=values), second.scopes[scope])
            tables.append(test.reset_index().assign(scope=scope))
    return pd.concat(tables, ignore_index=True)


def difference_table(study: ScoredStudy) -> pd.DataFrame:
    """Build differences.csv: every pair of models, compared on the ranking metrics."""
    rows = []
    for lead, by_model in study.items():
        for (model, first), (other, second) in permutations(by_model.items(), 2):
            pair = {"model": model, "other": other, "lead_minutes": lead}
            for _, test in differences(first, second, RANKING_METRICS).iterrows():
                rows.append(pair | test.to_dict() | {"verdict": verdict(test, test["metric"])})
    return pd.DataFrame(rows, columns=[*PAIR, "scope", *TEST, "blocks", "verdict", "seed_spread"])


class Ranking(NamedTuple):
    """The ranking of the models at one lead time."""

    scores: pd.Series  # the best comes first
    tests: pd.DataFrame  # rows of differences.csv: each other model, in order, minus the first

    @property
    def first(self) -> str:
        return self.scores.index[0]

    @property
    def tied(self) -> list[str]:
        """The models that the first is tested against, and is not shown to beat."""
        return list(self.tests.index[self.tests["verdict"] == "tie"])

    @property
    def is_testable(self) -> bool:
        return NOT_TESTABLE not in set(self.tests["verdict"])


def standing(scores: pd.Series, tests: pd.DataFrame, metric: str) -> Ranking:
    """Rank the models. `tests` are the rows of differences.csv for this metric and lead time."""
    ranked = scores.dropna().sort_values(ascending=is_lower_better(metric), kind="stable")
    first, *others = ranked.index
    return Ranking(ranked, tests[tests["other"] == first].set_index("model").reindex(others))
