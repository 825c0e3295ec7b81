"""Runs the steps of an install, with their output in a log and their progress on stderr."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

REDRAW_SECONDS = 0.5
PLAIN_LINE_SECONDS = 30
LOG_LINES_SHOWN = 12
USUAL_COLUMNS = 80
FOUND = re.compile(r"^(?:Collecting|Processing|Requirement already satisfied:) ", re.MULTILINE)
FETCHING = re.compile(r"\s*Downloading (?:\S*/)?(\w+)-\S+ (\([\d.]+ \w+\))")
UNPACKING = "Installing collected packages:"


class InstallError(Exception):
    """Shown as one message, with no traceback."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def pip_is_at(output: str) -> str:
    """What pip is doing, from all that it has printed."""
    lines = output.splitlines()
    for line in lines:
        if line.startswith(UNPACKING):
            return "unpacking"
    if not (count := len(FOUND.findall(output))):
        return "working"
    if fetching := FETCHING.match(lines[-1]):
        return f"package {count}, downloading {fetching[1]} {fetching[2]}"
    return f"package {count}"


class Steps:
    """On a terminal, a step's line is redrawn. Elsewhere it is repeated twice a minute."""

    def __init__(self, log: Path) -> None:
        self.log = log
        self.started = time.monotonic()
        log.write_bytes(b"")

    def clock(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self.started), 60)
        return f"{minutes}:{seconds:02}"

    def run(self, title: str, command: list[str | Path]) -> None:
        start = self.log.stat().st_size
        with self.log.open("ab") as log:
            # The step inherits the install's lock, and holds it even if this process is killed.
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, close_fds=False
            )
        try:
            self._follow(process, title, start)
        finally:
            process.kill()
            process.wait()
            if sys.stderr.isatty():
                self._show(title)
                say("")
        if process.returncode:
            last_lines = "\n".join(self._output(start).splitlines()[-LOG_LINES_SHOWN:])
            raise InstallError(f"{title} failed. {self.log} ends:\n\n{last_lines}\n")

    def _follow(self, process: subprocess.Popen[bytes], title: str, start: int) -> None:
        pause = REDRAW_SECONDS if sys.stderr.isatty() else PLAIN_LINE_SECONDS
        self._show(title)
        while True:
            try:
                process.wait(pause)
                return
            except subprocess.TimeoutExpired:
                self._show(f"{title}: {pip_is_at(self._output(start))}")

    def _output(self, start: int) -> str:
        return self.log.read_bytes()[start:].decode(errors="replace")

    def _show(self, text: str) -> None:
        line = f"  {self.clock()}  {text}"
        if not sys.stderr.isatty():
            say(line)
            return
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or USUAL_COLUMNS
        width = columns - 1  # a line that wraps cannot be redrawn
        print(f"\r{line[:width]:{width}}", end="", file=sys.stderr, flush=True)
