"""The state of a run: its jobs, by the part of the run that each belongs to."""

import time
from dataclasses import dataclass, field
from enum import Enum, auto

# The parts that are not studies. A study's name has no space, and so cannot be one of these.
DATA = "shared data"  # downloads, and their resampling
REPORT = "first page"
RULES_AFTER_THE_STUDIES = ("write_first_page", "write_results", "ship_models")


class State(Enum):
    WAITING = auto()
    RUNNING = auto()
    FINISHED = auto()
    FAILED = auto()


@dataclass
class Job:
    """A job of the run, identified by its log, which no other job shares."""

    rule: str
    wildcards: dict[str, str]
    log: str
    seconds: float = 1  # the expected run time
    state: State = State.WAITING
    started: float = 0
    executor_message: str = ""

    @property
    def part(self) -> str:
        """The job's study, or else `DATA` or `REPORT`."""
        shared = REPORT if self.rule in RULES_AFTER_THE_STUDIES else DATA
        return self.wildcards.get("study", shared).partition("/")[0]  # whatever its seed


@dataclass
class Part:
    """The jobs of one study, or those that no one study owns."""

    name: str
    jobs: list[Job] = field(default_factory=list)

    def having(self, state: State) -> list[Job]:
        return [job for job in self.jobs if job.state is state]

    @property
    def failed(self) -> list[Job]:
        return self.having(State.FAILED)

    @property
    def is_finished(self) -> bool:
        return len(self.having(State.FINISHED)) == len(self.jobs)


class Run:
    """The state of all jobs. Snakemake's events update it, and the display reads it."""

    def __init__(self, jobs: list[Job]):
        self.started = time.monotonic()
        self.parts: dict[str, Part] = {}
        self._by_log: dict[str, Job] = {}
        self._by_id: dict[int, Job] = {}
        for job in sorted(jobs, key=lambda job: (job.part != DATA, job.part == REPORT, job.part)):
            self._add(job)

    @property
    def jobs(self) -> list[Job]:
        return list(self._by_log.values())

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def part_of(self, job: Job) -> Part:
        return self.parts[job.part]

    def start(self, jobid: int, described: Job) -> None:
        """Mark a job as running. It may be new, like a detected storm's fold, or a retry."""
        if described.log not in self._by_log:
            self._add(described)
        job = self._by_log[described.log]
        job.started = time.monotonic()
        job.state = State.RUNNING
        self._by_id[jobid] = job

    def finish(self, jobid: int) -> None:
        if jobid in self._by_id:
            self._by_id[jobid].state = State.FINISHED

    def finish_all(self) -> None:
        """Mark all jobs as finished, including any that Snakemake found were not needed."""
        for job in self.jobs:
            job.state = State.FINISHED

    def fail(self, jobid: int, executor_message: str) -> Job | None:
        """Mark a job as failed and return it. None if Snakemake has reported it before."""
        job = self._by_id.get(jobid)
        if job is None or job.state is State.FAILED:  # each failure is repeated at the end
            return None
        job.state = State.FAILED
        job.executor_message = executor_message
        return job

    def _add(self, job: Job) -> None:
        self._by_log[job.log] = job
        self.parts.setdefault(job.part, Part(job.part)).jobs.append(job)


def share_done(jobs: list[Job]) -> float:
    """The fraction done, by expected time, since one training can outlast a hundred other jobs."""
    done = sum(job.seconds for job in jobs if job.state is State.FINISHED)
    return done / sum(job.seconds for job in jobs)
