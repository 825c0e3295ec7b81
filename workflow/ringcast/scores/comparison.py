"""One model against another: the differences of their scores, and who stands first."""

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


def differences(ours: Scored, theirs: Scored, metrics: list[str] | None = None) -> pd.DataFrame:
    """A row for each scope and metric that both have; by default all that are resampled."""
    tables = []
    for scope, scores in ours.scopes.items():
        if scope in theirs.scopes:
            values = scores.values.filter(metrics or scores.draws.columns)
            test = paired_test(scores._replace(values=values), theirs.scopes[scope])
            tables.append(test.reset_index().assign(scope=scope))
    return pd.concat(tables, ignore_index=True)


def difference_table(study: ScoredStudy) -> pd.DataFrame:
    """The rows of differences.csv: every pair of models, by the scores that rank."""
    rows = []
    for lead, by_model in study.items():
        for (model, ours), (other, theirs) in permutations(by_model.items(), 2):
            pair = {"model": model, "other": other, "lead_minutes": lead}
            for _, test in differences(ours, theirs, RANKING_METRICS).iterrows():
                rows.append(pair | test.to_dict() | {"verdict": verdict(test, test["metric"])})
    return pd.DataFrame(rows, columns=[*PAIR, "scope", *TEST, "blocks", "verdict", "seed_spread"])


class Standing(NamedTuple):
    """The models at one lead."""

    scores: pd.Series  # the first has the best
    tests: pd.DataFrame  # rows of differences.csv: each other model, in order, less the first

    @property
    def first(self) -> str:
        return self.scores.index[0]

    @property
    def tied(self) -> list[str]:
        """Those that the first is tested against, and is not shown to beat."""
        return list(self.tests.index[self.tests["verdict"] == "tie"])

    @property
    def is_testable(self) -> bool:
        return NOT_TESTABLE not in set(self.tests["verdict"])


def standing(scores: pd.Series, tests: pd.DataFrame, metric: str) -> Standing:
    """Rank the models. `tests` are the rows of differences.csv for the same score and lead."""
    ranked = scores.dropna().sort_values(ascending=is_lower_better(metric), kind="stable")
    first, *others = ranked.index
    return Standing(ranked, tests[tests["other"] == first].set_index("model").reindex(others))
