"""Starts one job: `python -m ringcast.stages STAGE PARAMS_JSON --log FILE --NAME VALUE...`

The params and the named values become the arguments of the stage's `run`.
"""

import argparse
import gc
import importlib
import inspect
import json
import logging
import resource
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError


def main(stage: str, params: str, *words: str) -> None:
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    run = importlib.import_module(f"ringcast.stages.{stage}").run
    arguments = _parse(run, words)
    log_file = arguments.pop("log")
    log_file.parent.mkdir(parents=True, exist_ok=True)
    logging.basicConfig(filename=log_file, filemode="w", format="%(asctime)s %(message)s")
    logging.captureWarnings(True)
    log = logging.getLogger("ringcast")
    log.setLevel(logging.INFO)
    settings = {name: value for name, value in json.loads(params).items() if name != "code"}
    try:
        run(**settings, **arguments)
    except (RingcastError, OSError) as error:
        log.error("%s", error)
        sys.exit(f"\nringcast: {error}\n")
    except Exception:
        log.exception("The job failed")
        raise
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    log.info("Done: %.1f s of CPU, %.0f MB", usage.ru_utime + usage.ru_stime, peak_mb)


def _parse(run: Callable[..., None], words: tuple[str, ...]) -> dict[str, Any]:
    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS, allow_abbrev=False)
    parser.add_argument("--log", type=Path, required=True)
    for name, parameter in inspect.signature(run).parameters.items():
        if parameter.annotation == list[Path]:
            parser.add_argument(f"--{name}", type=Path, nargs="*")
        elif parameter.annotation in (Path, int, float):
            parser.add_argument(f"--{name}", type=parameter.annotation)
    return vars(parser.parse_args(words))


if __name__ == "__main__":
    main(*sys.argv[1:])
    gc.freeze()  # spares the interpreter a slow sweep on its way out
