"""The messages about a job, and the summary at the end of a run."""

import re
import time
from pathlib import Path

from snakemake_logger_plugin_ringcast.run import DATA, REPORT, Job, Part, Run, State

FIRST_PAGE = Path("results/report/index.html")
TIME_STAMP = re.compile(r"^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d+ ", re.MULTILINE)
FAILED = "Failed: "  # how a job's log begins the cause
NO_CAUSE = "Its log names no cause. It may have been stopped, or run out of memory or time."
FAILURES_LISTED = 3  # for each part of the run


def duration(seconds: float) -> str:
    """Format a duration, such as "45 s", "12 min" or "3 h 05 min"."""
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    if minutes < 90:
        return f"{minutes} min"
    return f"{minutes // 60} h {minutes % 60:02} min"


def job_name(job: Job) -> str:
    """Name a job, such as "train model gru_50 fold_2"."""
    details = [value for name, value in job.wildcards.items() if name != "study"]
    return " ".join([job.rule.replace("_", " "), *details])


def activity(part: Part) -> str:
    """Describe the longest-running job, with its log's newest line. Empty if none is running."""
    running = part.having(State.RUNNING)
    if not running:
        return ""
    job = min(running, key=lambda job: job.started)
    text = f"{job_name(job)}, {duration(time.monotonic() - job.started)}"
    entries = _log_entries(job)
    return f"{text}: {entries[-1].splitlines()[0]}" if entries else text


def failure_text(job: Job) -> str:
    """Describe a failure: the job, the cause and the path of the log."""
    causes = [entry for entry in _log_entries(job) if entry.startswith(FAILED)]
    if causes:
        cause = causes[-1].removeprefix(FAILED).partition("\nTraceback")[0]
    else:
        cause = f"{NO_CAUSE}\n{job.executor_message}"
    lines = [*cause.strip().splitlines(), f"Log: {Path(job.log).resolve()}"]
    return "\n    ".join([f"Failed in {job.part}: {job_name(job)}", *lines])


def _log_entries(job: Job) -> list[str]:
    try:
        text = Path(job.log).read_text(encoding="utf-8", errors="replace")
    except OSError:  # the job has not started, or runs on another machine
        return []
    return [entry.strip() for entry in TIME_STAMP.split(text) if entry.strip()]


def closing_summary(run: Run) -> list[str]:
    """Say what finished, what failed, what was left undone, and where the report is."""
    parts = list(run.parts.values())
    studies = [part for part in parts if part.name not in (DATA, REPORT)]
    finished = [part.name for part in studies if part.is_finished]
    unfinished = [part.name for part in studies if not part.is_finished]
    is_complete = all(part.is_finished for part in parts)
    lines = [f"{'Done' if is_complete else 'Stopped'} after {duration(run.seconds)}."]
    if finished:
        lines.append(f"Finished: {', '.join(finished)}.")
    if unfinished:
        lines.append(f"Not finished: {', '.join(unfinished)}.")
    for part in parts:
        lines += map(failure_text, part.failed[:FAILURES_LISTED])
        if others := part.failed[FAILURES_LISTED:]:
            lines.append(f"{len(others)} more jobs failed in {part.name}.")
    if not is_complete:
        logs = Path(".snakemake/log").resolve()
        lines.append(f"The same command carries on from here. Snakemake's own log is in {logs}.")
    return lines + (report_text() if REPORT in run.parts else [])


def report_text() -> list[str]:
    """A line on where the report is, if there is one."""
    return [f"The report: {FIRST_PAGE.resolve()}"] if FIRST_PAGE.exists() else []
