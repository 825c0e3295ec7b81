"""Taking a folder for one watcher."""

import fcntl
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.watch.page import LATEST, PAGE
from ringcast.watch.store import FILE_NAME, Store


@contextmanager
def watched(folder: Path, is_simulated: bool = False) -> Iterator[Store]:
    """The folder's store, under a lock that goes when the process does. A demo starts afresh."""
    if folder.exists() and not folder.is_dir():
        raise RingcastError(f"{folder} is a file. Name a folder for the page and the record.")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise RingcastError(f"Another watcher is already running in {folder}.") from None
        for name in (PAGE, LATEST):
            for left_by_a_kill in folder.glob(f".partial-*-{name}"):
                left_by_a_kill.unlink()
        _check_is_ours(folder, is_simulated)
        if is_simulated:
            (folder / FILE_NAME).unlink(missing_ok=True)
        with closing(Store(folder / FILE_NAME)) as store:
            if is_simulated:
                with store.connection:
                    store.remember("simulated", True)
            yield store


def _check_is_ours(folder: Path, is_simulated: bool) -> None:
    """Neither replace somebody's page, nor mix simulated data with measured ones."""
    if not (folder / FILE_NAME).exists():
        page = folder / PAGE
        if page.exists() and b"Made by ringcast" not in page.read_bytes():
            raise RingcastError(
                f"{page} is not a watcher's, and would be replaced. Use another folder."
            )
        return
    with closing(Store(folder / FILE_NAME)) as store:
        was_simulated = bool(store.recall("simulated"))
    if was_simulated and not is_simulated:
        raise RingcastError(f"{folder} holds a demo's simulated data. Use another folder.")
    if is_simulated and not was_simulated:
        raise RingcastError(f"{folder} holds a real record. Use another folder for the demo.")
