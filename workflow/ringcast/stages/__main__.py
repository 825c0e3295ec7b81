"""Start one job: `python -m ringcast.stages STAGE PARAMS_JSON --log FILE --NAME VALUE...`

The params and the named values become the arguments of the stage's `run`.
"""

import argparse
import gc
import importlib
import inspect
import json
import logging
import os
import resource
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.planning.as_planned import require_unchanged_code
from ringcast.stages import is_progress_shown

OBJECTS_BETWEEN_COLLECTIONS = 100_000  # imports make many objects and no garbage
INTERRUPTED = 130
ONLY_FOR_SNAKEMAKE = ("code", "inputs")  # among the params
WITHOUT_A_DIGEST = ("download", "refresh", "search_frames")  # no change of code reruns these

log = logging.getLogger("ringcast")


def main(stage: str, params: str, *words: str) -> None:
    """Run the stage. An error that the user can correct ends it with one message."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    run = importlib.import_module(f"ringcast.stages.{stage}").run
    arguments = _parse(run, words)
    _log_to(arguments.pop("log"))
    settings = json.loads(params)
    for key in ONLY_FOR_SNAKEMAKE:
        settings.pop(key, None)
    try:
        if stage in WITHOUT_A_DIGEST:
            run(**settings, **arguments)
        else:
            require_unchanged_code()
            run(**settings, **arguments)
            require_unchanged_code()  # for the modules that it imported meanwhile
    except (RingcastError, OSError) as error:
        log.error("Failed: %s", error)
        sys.exit(1 if is_progress_shown() else f"\nringcast: {error}\n")
    except Exception as error:
        log.exception("Failed: %s: %s", type(error).__name__, error)
        if is_progress_shown():
            sys.exit(1)
        raise
    _log_cost()


def _log_to(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    logging.basicConfig(filename=path, filemode="w", format="%(asctime)s %(message)s")
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)


def _log_cost() -> None:
    """Log the CPU time and peak memory, in the line that report/manual.py reads."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    units_per_mb = 1e6 if sys.platform == "darwin" else 1e3  # bytes on macOS, kB on Linux
    seconds = usage.ru_utime + usage.ru_stime
    log.info("Done: %.1f s of CPU, %.0f MB", seconds, usage.ru_maxrss / units_per_mb)


def _parse(run: Callable[..., None], words: tuple[str, ...]) -> dict[str, Any]:
    """Parse an option for each path or number that `run` takes.

    The network's settings also come from the environment, since adding them to a rule's command
    would repeat all that the rule has fetched.
    """
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS, allow_abbrev=False)
    parser.add_argument("--log", type=Path, required=True)
    for name, parameter in inspect.signature(run).parameters.items():
        if parameter.annotation == list[Path]:
            parser.add_argument(f"--{name}", type=Path, nargs="*")
        elif parameter.annotation in (Path, int, float):
            parser.add_argument(f"--{name}", type=parameter.annotation)
    if "retries" in inspect.signature(run).parameters:
        words = (*os.environ.get("RINGCAST_NETWORK", "").split(), *words)
    return vars(parser.parse_args(words))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        log.info("Failed: It was interrupted.")
        sys.exit(INTERRUPTED)
    gc.freeze()  # spares the interpreter a slow sweep on its way out
