"""Train one model on several folds in turn, each just as if it had a job of its own."""

import logging
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.stages import train
from ringcast.storage.files import atomic

log = logging.getLogger(__name__)


def run(
    method: str,
    settings: dict[str, Any],
    task: dict[str, Any],
    names: list[str],
    series: Path,
    folds: Path,
    parts: list[Path],
    threads: int,
    output: Path,
) -> None:
    with atomic(output) as folder:
        folder.mkdir()
        for count, fold in enumerate(names, start=1):
            log.info("Fold %s, %d of %d", fold, count, len(names))
            its_parts = [part for part in parts if part.name == fold]
            try:
                train.run(
                    method, settings, task, fold, series, folds, its_parts, threads, folder / fold
                )
            except RingcastError as error:
                raise RingcastError(f"In fold {fold}: {error}") from error
