"""The `ringcast` command."""

import importlib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ringcast.cli.parser import parser
from ringcast.cli.workflow import run_demo, run_workflow
from ringcast.errors import RingcastError, naming_missing_libraries
from ringcast.storage.caches import has_writable_home, keep_caches_in

INTERRUPTED = 130


def main(words: list[str] | None = None) -> int:
    """Run the command with these arguments, or with the process's own. Return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console has cm⁻³
        sys.stdout.reconfigure(errors="replace")
    try:
        try:
            with naming_missing_libraries(), _room_for_caches():
                return _run(sys.argv[1:] if words is None else words)
        finally:
            sys.stdout.flush()
    except BrokenPipeError:  # a reader such as `head` has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return 0
    except (RingcastError, OSError) as error:
        print(f"ringcast: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return INTERRUPTED


@contextmanager
def _room_for_caches() -> Iterator[None]:
    """Keep caches in a temporary folder, if there is no home folder to keep them in."""
    if has_writable_home():
        yield
        return
    with TemporaryDirectory(prefix="ringcast-", ignore_cleanup_errors=True) as folder:
        keep_caches_in(Path(folder))
        yield


def _run(words: list[str]) -> int:
    if not words:
        parser().print_help()
        return 0
    if words[:1] == ["run"]:
        return run_workflow(words[1:])
    if words[0].startswith("-") and words[0] not in ("-h", "--help", "--version"):
        return run_workflow(words)  # as ./run does
    if words[:1] == ["demo"] and not {"-h", "--help"} & set(words):
        return run_demo(words[1:])
    arguments = parser().parse_args(words)
    # The matrices are small, and threads that wait for a busy core make them ten times slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    importlib.import_module(f"ringcast.cli.{arguments.command}").run(arguments)
    return 0
