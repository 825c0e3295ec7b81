"""Announce a run before it starts: its studies, and the expected download and run time."""

import logging
from dataclasses import asdict

from ringcast.planning.config.load import is_simulated
from ringcast.planning.expected_cost import (
    JOB_TIMES,
    UNMEASURED_SECONDS,
    ExpectedTime,
    megabytes_to_fetch,
)
from ringcast.planning.jobs import DueJob
from ringcast.planning.plan import Plan

MB_IN_A_GB = 1000
TRAINING_RULES = ("train_model", "train_folds", "tune_model")


def announce(plan: Plan, jobs: list[DueJob], cores: int | None, logger: logging.Logger) -> None:
    """Log the announcement, with the jobs for the logger plugin. `cores` is None on a cluster."""
    if not jobs:
        return
    expected = ExpectedTime(plan.project / JOB_TIMES)
    seconds = [expected.of(job) or UNMEASURED_SECONDS for job in jobs]
    lines = _studies(plan, jobs)
    if not is_simulated(plan.config):  # the usual sizes and times are those of real data
        lines += [*_download(plan, jobs), _time(seconds, cores), *_untimed(plan, jobs, expected)]
    due = [asdict(job) | {"seconds": time} for job, time in zip(jobs, seconds, strict=True)]
    logger.info("\n".join(lines), extra={"due_jobs": due})


def _studies(plan: Plan, jobs: list[DueJob]) -> list[str]:
    names = sorted({job.study for job in jobs if job.study})
    count = "1 job" if len(jobs) == 1 else f"{len(jobs)} jobs"
    on_simulated = ", on simulated data" if is_simulated(plan.config) else ""
    lines = [f"{count} to run{on_simulated}{':' if names else '.'}"]
    width = max(map(len, names), default=0)
    lines += [f"  {name:{width}}  {plan.seeded[name].study.title}".rstrip() for name in names]
    without_data = [name for name in plan.expected if name not in plan.studies]
    if without_data and set(names) >= set(plan.chosen_studies(["all"])):
        lines.append(f"Left out, since the mirror has no images: {', '.join(without_data)}.")
    return lines


def _download(plan: Plan, jobs: list[DueJob]) -> list[str]:
    megabytes = megabytes_to_fetch(jobs, has_own_images=plan.image_folder is not None)
    if not megabytes:
        return ["Download: nothing."]
    size = f"{megabytes / MB_IN_A_GB:.1f} GB" if megabytes >= MB_IN_A_GB else f"{megabytes:.0f} MB"
    if plan.config.mirror:
        return [f"Download: up to about {size}, from the mirror."]
    return [f"Download: about {size}."]


def _time(seconds: list[float], cores: int | None) -> str:
    if cores:
        wall_seconds = max(sum(seconds) / cores, *seconds)
        amount = f"{_minutes(wall_seconds)} on {cores} {'core' if cores == 1 else 'cores'}"
    else:
        amount = f"{_minutes(sum(seconds))} of one core in all"
    return f"Time: roughly {amount}, with the default settings, besides any download."


def _untimed(plan: Plan, jobs: list[DueJob], expected: ExpectedTime) -> list[str]:
    """Name the studies whose training has no measured time."""
    lines = []
    trainings = [job for job in jobs if job.rule in TRAINING_RULES]
    unmeasured = sorted({job.study for job in trainings if expected.of(job) is None})
    with_images = [name for name in unmeasured if plan.seeded[name].study.images]
    if others := [name for name in unmeasured if name not in with_images]:
        lines.append(f"That excludes training whose time is not known, in {', '.join(others)}.")
    if with_images:
        lines.append(
            f"That excludes {', '.join(with_images)}: training on images can take days, and runs "
            f"last. To skip it: --config skip={','.join(with_images)}"
        )
    return lines


def _minutes(seconds: float) -> str:
    return f"{max(round(seconds / 60), 1)} min"
