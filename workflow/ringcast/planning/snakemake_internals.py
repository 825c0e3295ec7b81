"""Every use of Snakemake's undocumented internals, each for want of a public API.

Its test fails when one stops working, or when `drop_default_rate_limit` is no longer needed.
"""

from typing import Any

from ringcast.planning.jobs import DueJob

DEFAULT_JOBS_A_SECOND = 100


def command_line_targets(workflow: Any, rules: Any) -> set[str]:
    """The rules and files that were asked for. Known only once the Snakefile has been read.

    The first page must wait for the studies that were named and start no others, and Snakemake
    has no input that only orders jobs. A rule that a user's workflow renames keeps its own name.
    """
    own_names = {proxy.rule.name: name for name, proxy in rules._rules.items()}
    return {own_names.get(target, str(target)) for target in workflow.dag_settings.targets}


def due_jobs(workflow: Any) -> list[DueJob]:
    """List the jobs that the run has still to do, except those that only name a target.

    A logger plugin is told how many jobs each rule has, but not which studies they belong to.
    """
    jobs = [job for job in workflow.dag.needrun_jobs() if job.log]
    return [DueJob(job.rule.name, dict(job.wildcards_dict), str(job.log[0])) for job in jobs]


def local_cores(workflow: Any) -> int | None:
    """The cores that the run may use. None on a cluster, where `cores` is that of one job."""
    return workflow.cores if workflow.local_exec else None


def slurm_job_name(workflow: Any) -> str | None:
    """The name that Slurm's executor gives to all jobs of this run. None with any other."""
    return getattr(workflow.scheduler._executor, "run_uuid", None)


def bundle_size(workflow: Any, kind: str) -> int:
    """Read a bundle's size from `group-components`. Known only once the Snakefile has been read."""
    return workflow.group_settings.group_components.get(kind, 1)


def declare_bundle(workflow: Any, name: str, kind: str) -> None:
    """Let the group of this name take the `group-components` of its kind.

    The public way is a group's name with wildcards, and no wildcard says which bundle a job is in.
    """
    workflow.parent_groupids[name] = kind


def leave_records_to_the_submitter(workflow: Any) -> None:
    """On a cluster's node, leave a job's outputs marked as incomplete.

    A node lifts that mark, but only the submitting process records the params. If it is killed in
    between, no later change of the config or the code would rerun the job.
    """
    if workflow.is_main_process:
        return
    from snakemake.persistence import PersistenceBase

    async def stay_marked(persistence: Any, job: Any) -> None:
        pass

    PersistenceBase.finished = stay_marked
    PersistenceBase.cleanup = lambda persistence, job: None


def submitted_config_files(workflow: Any) -> list[str] | None:
    """List the files named by `--configfile`, on a cluster's node, which reads the config again.

    None in the process that plans the run.
    """
    return None if workflow.is_main_process else list(workflow.configfiles)


def only_touches(workflow: Any) -> bool:
    """Whether the run has `--touch`, and so makes no file."""
    return bool(workflow.touch)


def limit_connections(workflow: Any, connections: int) -> None:
    """Let the jobs that run at once use this many of the resource `connections`.

    The public way is `resources` in a profile. That cannot read the config, and any `--resources`
    on the command line replaces it whole, which would silently lift the limit.
    """
    workflow.global_resources["connections"] = connections


def drop_default_rate_limit(workflow: Any) -> None:
    """Switch off the limit of 100 jobs a second, which never binds here. A lower one stays.

    While jobs wait, each finished job adds a timer that wakes the scheduler once a timespan, so
    its CPU use grows through the run. `--max-jobs-per-timespan` has no value for "off". A longer
    timespan makes the timers cheap, but Snakemake then waits that long before it exits.
    """
    limit = workflow.scheduler.job_rate_limiter
    if limit and limit.max_jobs >= DEFAULT_JOBS_A_SECOND * limit.timespan:
        workflow.scheduler.job_rate_limiter = None
