"""After a failed run, find the unfinished studies and write a first page that lists them.

Snakemake removes the outputs of a failed job, so the files on disk show what is finished.
"""

import logging
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from types import SimpleNamespace

from ringcast.folds.splits import read_folds
from ringcast.planning.jobs import DueJob
from ringcast.planning.plan import FIRST_PAGE, Plan, page_of

NEED_FIRST_PAGE = {"all", "write_first_page", "write_results", FIRST_PAGE}


def require_all_done(
    plan: Plan, targets: Collection[str], left: list[DueJob], logger: logging.Logger
) -> None:
    """Fail if jobs are left. With `keep-going`, Snakemake succeeds after losing track of some."""
    if left:
        report_failure(plan, targets, logger)
        sys.exit(
            f"ringcast: The run ended with {len(left)} of its jobs not done, such as "
            f"the one that logs to {left[0].log}. Run the same command again."
        )


def report_failure(plan: Plan, targets: Collection[str], logger: logging.Logger) -> None:
    """Write the first page, which Snakemake will not reach now, and list what is missing."""
    failed = unfinished_studies(plan, targets)
    if not failed:
        return
    params = plan.report_params.first_page_without(failed)
    command = [sys.executable, "-m", "ringcast.stages", "first_page", params]
    subprocess.run([*command, "--log", "logs/write_first_page.log", "--output", FIRST_PAGE])
    names = ", ".join(failed)
    logger.info(f"ringcast: not finished: {names}. The cause is above, and in logs/.")


def unfinished_studies(plan: Plan, targets: Collection[str]) -> list[str]:
    """The studies that were asked for, and whose page is missing or out of date."""
    return [name for name in _asked_for(plan, targets) if not _is_finished(plan, name)]


def _asked_for(plan: Plan, targets: Collection[str]) -> list[str]:
    """List the studies that were requested: by name, by default, or by one of their files."""
    asked = {name for name in plan.studies if _has_a_file_among(targets, name)}
    if not targets or any(each in NEED_FIRST_PAGE or each in plan.studies for each in targets):
        asked.update(plan.chosen_studies(targets))
    return sorted(asked)


def _has_a_file_among(targets: Collection[str], study: str) -> bool:
    places = [f"data/series/{study}.parquet", f"results/{study}", page_of(study)]
    return any(Path(target).is_relative_to(place) for target in targets for place in places)


def _is_finished(plan: Plan, study: str) -> bool:
    page = Path(page_of(study), "index.html")
    if not page.exists():
        return False
    written = page.stat().st_mtime
    files = map(Path, _behind_page(plan, study))
    return all(file.exists() and file.stat().st_mtime <= written for file in files)


def _behind_page(plan: Plan, study: str) -> list[str]:
    """List the outputs of every job upstream of a study's page."""
    study_plan = plan.studies[study]
    files = [
        *_behind_scores(plan, study),
        *_trained(plan, study, study_plan.settings),
        *plan.inputs.analyses(SimpleNamespace(study=study)),
        f"results/{study}/provenance.json",
    ]
    for companion in study_plan.companions_among(plan.studies):
        files += _behind_scores(plan, companion)
    return files


def _behind_scores(plan: Plan, study: str) -> list[str]:
    """List the outputs of every job up to a study's scores."""
    study_plan = plan.studies[study]
    wildcards = SimpleNamespace(study=study)
    frames = [plan.inputs.frame_list(SimpleNamespace(span=span)) for span in study_plan.image_spans]
    return [
        *plan.inputs.manifests(wildcards),
        *plan.inputs.grids(wildcards),
        *plan.inputs.own_grid(wildcards),
        *frames,
        *plan.inputs.built_cubes(wildcards),
        *plan.pilots.before_study(wildcards),
        *plan.inputs.cubes(wildcards),
        f"data/series/{study}.parquet",
        *plan.inputs.storm_table(wildcards),
        f"results/{study}/folds.json",
        *_trained(plan, study, study_plan.with_parts(study_plan.study.models)),
        *plan.inputs.forecasts(wildcards),
        *plan.inputs.extra_seeds(wildcards),
        f"results/{study}/scores.csv",
    ]


def _trained(plan: Plan, study: str, models: Collection[str]) -> list[str]:
    """List the trained models' folders. There are none before the storms are detected."""
    study = plan.studies[study].trainer.name
    folds = plan.studies[study].fold_names
    if folds is None:
        path = Path(f"results/{study}/folds.json")
        folds = list(read_folds(path)) if path.exists() else []
    folders = []
    for model in models:
        folders += plan.fold_sets.folders(study, model)
        folders += [f"results/{study}/models/{model}/{fold}" for fold in folds]
    return folders
