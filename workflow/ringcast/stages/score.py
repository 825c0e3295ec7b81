"""Score a study's forecast tables."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.scores.alignment import on_rows_of
from ringcast.scores.api import labelled
from ringcast.scores.checked import Forecasts, checked, scorable_rows, target_of
from ringcast.scores.comparison import difference_table
from ringcast.scores.rules import Rules, with_rules
from ringcast.scores.scopes import ScoredStudy, score_models
from ringcast.scores.stored import OWN_ROWS, complete_storms, read_seeds
from ringcast.scores.table import score_table
from ringcast.storage.tables import write_csv


def run(
    baselines: list[str],
    step_minutes: int,
    threshold: float,
    seed: int,
    forecasts: list[Path],
    storms: list[Path],
    scores: Path,
    differences: Path,
    extra_seeds: Sequence[int] = (),
) -> None:
    folders = [scores.parent / f"seeds/{extra}" for extra in extra_seeds]
    stored = {path.stem: read_seeds(path, folders) for path in forecasts}
    tables = {
        name: checked(with_rules(each, name, each.attrs), name) for name, each in stored.items()
    }
    # An outlook's entry may cover only some rows. All models are also scored on just those.
    partial = {name: tables.pop(name) for name in stored if stored[name].attrs.get("partial")}
    tables = scorable_rows(tables)
    step = timedelta(minutes=step_minutes)
    rules = Rules(baselines, complete_storms(storms), step, threshold, seed, target_of(tables))
    studies = {"": _scored(tables, rules)}
    for name, entry in partial.items():
        on_its_rows = {model: on_rows_of(entry, rows) for model, rows in tables.items()}
        studies[OWN_ROWS + name] = _scored(on_its_rows | {name: entry}, rules)
    for path, tabulate in ((scores, score_table), (differences, difference_table)):
        parts = [_in_scope(tabulate(study), scope) for scope, study in studies.items()]
        write_csv(path, labelled(pd.concat(parts, ignore_index=True), tables | partial))


def _scored(tables: Forecasts, rules: Rules) -> ScoredStudy:
    baselines = [name for name in rules.baselines if name in tables]
    return score_models(tables, replace(rules, baselines=baselines))


def _in_scope(table: pd.DataFrame, scope: str) -> pd.DataFrame:
    return table.assign(scope=scope) if scope else table
