"""Score a study's forecast tables."""

from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path

from ringcast.scores.api import labelled
from ringcast.scores.checked import checked, scorable_rows, target_of
from ringcast.scores.comparison import difference_table
from ringcast.scores.rules import Rules, with_rules
from ringcast.scores.scopes import score_models
from ringcast.scores.stored import complete_storms, read_seeds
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
    tables = scorable_rows(
        {name: checked(with_rules(each, name, each.attrs), name) for name, each in stored.items()}
    )
    step = timedelta(minutes=step_minutes)
    rules = Rules(baselines, complete_storms(storms), step, threshold, seed, target_of(tables))
    study = score_models(tables, rules)
    write_csv(scores, labelled(score_table(study), tables))
    write_csv(differences, labelled(difference_table(study), tables))
