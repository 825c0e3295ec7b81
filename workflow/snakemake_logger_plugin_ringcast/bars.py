"""A progress bar for each study, drawn by rich."""

import os
import sys
import threading

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from snakemake_logger_plugin_ringcast.run import Job, Part, Run, State, share_done
from snakemake_logger_plugin_ringcast.words import activity, duration

BAR_WIDTH = 14
STDERR = 2
SECONDS_FOR_LAST_MESSAGES = 1


def can_draw() -> bool:
    """Whether the terminal can move its cursor, and so draw bars."""
    return Console(stderr=True).is_interactive


class Bars:
    """The progress bars. Jobs' stderr is piped and shown above them, or they would erase it."""

    def __init__(self) -> None:
        sys.stderr.flush()
        self._terminal = os.fdopen(os.dup(STDERR), "w", errors="replace")
        self._live = Live(
            console=Console(file=self._terminal),
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._live.start()
        reading_end, writing_end = os.pipe()
        os.dup2(writing_end, STDERR)
        os.close(writing_end)
        self._relay = threading.Thread(target=self._show_lines, args=[reading_end], daemon=True)
        self._relay.start()

    def say(self, text: str) -> None:
        self._live.console.print(Text(text), soft_wrap=True)

    def update(self, run: Run) -> None:
        self._live.update(table_of(run, self._live.console.height), refresh=True)

    def close(self) -> None:
        sys.stderr.flush()
        os.dup2(self._terminal.fileno(), STDERR)
        self._relay.join(SECONDS_FOR_LAST_MESSAGES)  # a job that outlives the run holds the pipe
        self._live.update(Text(""))
        self._live.stop()

    def _show_lines(self, pipe: int) -> None:
        with os.fdopen(pipe, errors="replace") as lines:
            for line in lines:
                self.say(line.rstrip("\n"))


def table_of(run: Run, height: int) -> Table:
    """Build a row for each part and for the run. A low window shows only busy or failed parts."""
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(no_wrap=True)
    table.add_column(width=BAR_WIDTH)
    table.add_column(justify="right", no_wrap=True)
    table.add_column(ratio=1, no_wrap=True, overflow="ellipsis")
    parts = list(run.parts.values())
    if len(parts) >= height:
        parts = [part for part in parts if part.failed or part.having(State.RUNNING)]
    for part in parts[: height - 1]:
        _add_row(table, Text(part.name), part.jobs, _status(part))
    so_far = Text(f"{share_done(run.jobs):.0%} in {duration(run.seconds)}", style="bold")
    _add_row(table, Text("all", style="bold"), run.jobs, so_far)
    return table


def _add_row(table: Table, name: Text, jobs: list[Job], status: Text) -> None:
    finished = sum(job.state is State.FINISHED for job in jobs)
    bar = ProgressBar(total=1, completed=share_done(jobs), width=BAR_WIDTH, complete_style="blue")
    table.add_row(name, bar, f"{finished}/{len(jobs)}", status)


def _status(part: Part) -> Text:
    if part.is_finished:
        return Text("finished", style="green")
    failures = f"{len(part.failed)} failed  " if part.failed else ""
    return Text.assemble((failures, "red"), activity(part))
