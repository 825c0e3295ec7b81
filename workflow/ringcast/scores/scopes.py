"""One model's scores at one lead time, in each scope: pooled, or as a mean over storms."""

from datetime import timedelta

import pandas as pd

from ringcast.scores.alignment import Forecasts, Seeds, seeds_by_lead
from ringcast.scores.metrics import OUTCOMES, Sums, error_patterns, evaluate
from ringcast.scores.peaks import peak_errors
from ringcast.scores.rules import Rules
from ringcast.scores.terms import sums_by_block
from ringcast.scores.uncertainty import Resampled, mean_of_blocks, over_seeds, resampled_sums

COUNT_PREFIXES = (*OUTCOMES, "rows_")  # these sums are listed as they are, beside the metrics


class Scored:
    """The scores of one model at one lead time.

    `scopes` has the scores, and `row_counts` the number of rows behind each. `by_storm` has a table
    for each seed, with a row for each storm; it is empty without storms.
    """

    def __init__(self, seeds: Seeds, baselines: dict[str, pd.Series], rules: Rules):
        self.seeds = seeds
        self.rules = rules
        self.sums = [
            sums_by_block(rows, baselines, rules.threshold, rules.target) for rows in seeds
        ]
        self.rows_by_block = self.sums[0]["rows"].astype(int)
        self.by_storm: list[pd.DataFrame] = []
        self.scopes: dict[str, Resampled] = {}
        self.row_counts: dict[str, int] = {}

        blocks = self.rows_by_block.index
        complete = blocks[blocks.isin(rules.complete)]
        self._add_pooled("pooled", seeds, self.sums)
        if seeds[0]["storm"].notna().all():
            self.by_storm = list(map(self._by_storm, seeds, self.sums))
            self._add_mean("mean", blocks)
            if len(complete):
                self._add_mean("mean_complete", complete)
        if "issued" in seeds[0] and len(complete):
            self._add_pooled("pooled_complete", seeds, [sums.loc[complete] for sums in self.sums])
        if "has_images" in seeds[0] and seeds[0]["has_images"].any():
            imaged = [rows[rows["has_images"] == 1] for rows in seeds]
            index = imaged[0].index
            points = {name: point.loc[index] for name, point in baselines.items()}
            sums = [sums_by_block(rows, points, rules.threshold, rules.target) for rows in imaged]
            self._add_pooled("pooled_with_images", imaged, sums)

    def _add_pooled(self, scope: str, seeds: Seeds, sums_by_seed: list[Sums]) -> None:
        """Pool the blocks that these sums have."""
        blocks = sums_by_seed[0].index
        values, draws = [], []
        for rows, sums in zip(seeds, sums_by_seed, strict=True):
            total = sums.sum()
            metrics = evaluate(total.to_frame().T).iloc[0]
            counts = total[total.index.str.startswith(COUNT_PREFIXES)]
            patterns = pd.Series(self._patterns(rows[rows["block"].isin(blocks)]), dtype=float)
            values.append(pd.concat([metrics, counts, patterns]))
            draws.append(evaluate(resampled_sums(sums, self.rules.seed)))
        self.scopes[scope] = over_seeds(values, draws, evaluate(sums_by_seed[0]))
        self.row_counts[scope] = int(sums_by_seed[0]["rows"].sum())

    def _add_mean(self, scope: str, storms: pd.Index) -> None:
        chosen = [by_storm.loc[storms] for by_storm in self.by_storm]
        self.scopes[scope] = mean_of_blocks(chosen, self.rules.seed)
        self.row_counts[scope] = self.rows_by_block[storms].sum()

    def _by_storm(self, rows: pd.DataFrame, sums: Sums) -> pd.DataFrame:
        patterns = {storm: self._patterns(part) for storm, part in rows.groupby("block")}
        return (
            evaluate(sums).join(pd.DataFrame(patterns).T).join(peak_errors(rows, self.rules.target))
        )

    def _patterns(self, rows: pd.DataFrame) -> dict[str, float]:
        lead = timedelta(minutes=int(rows["lead_minutes"].iloc[0]))
        return error_patterns(rows, lead, self.rules.step, self.rules.target.scale)


ScoredStudy = dict[int, dict[str, Scored]]  # by lead time and model


def score_models(forecasts: Forecasts, rules: Rules) -> ScoredStudy:
    """Score models that have the same rows. Skill is measured against a baseline's first seed."""
    study: ScoredStudy = {}
    for lead, by_model in seeds_by_lead(forecasts).items():
        first_seeds = {name: by_model[name][0] for name in rules.baselines}
        points = {
            name: rows["forecast"] for name, rows in first_seeds.items() if "forecast" in rows
        }
        study[lead] = {}
        for model, seeds in by_model.items():
            baselines = {name: point for name, point in points.items() if name != model}
            study[lead][model] = Scored(seeds, baselines, rules)
    return study
