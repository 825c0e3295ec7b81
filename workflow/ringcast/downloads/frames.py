"""Downloading single SoHO frames. A bad frame is only a gap; a failing archive is an outage."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from http import HTTPStatus
from pathlib import Path, PurePosixPath
from threading import Lock
from typing import Any

from ringcast.downloads.download import held_record, record_path, write_record
from ringcast.downloads.transport import Archive, Outage
from ringcast.errors import RingcastError
from ringcast.storage.files import atomic, read_json, write_json

ABSENT = "not in the archive"
REFUSALS = (HTTPStatus.FORBIDDEN, HTTPStatus.GONE)  # of one file, as is a 404
MOST_CONNECTIONS = {"jsoc": 1}
MOST_BAD_FRAMES = 10  # in a row, before the archive is tested with a frame known to be good


@dataclass
class FrameCache:
    """The raw frames on disk. A frame is a row of a search's list."""

    archives: dict[str, Archive]
    folder: Path
    read: Callable[[Path], object]  # raises RingcastError for a damaged file
    bad_in_a_row: Counter[str] = field(default_factory=Counter)
    fetched: dict[Path, Path | None] = field(default_factory=dict)  # what `get` gave, by its place
    reading: Lock = field(default_factory=Lock)  # astropy's warnings are not safe in threads
    counting: Lock = field(default_factory=Lock)

    def get_all(self, frames: list[Any], connections: int) -> None:
        """Get these frames from all archives at once, on as many connections as each allows."""
        pools = {
            name: ThreadPoolExecutor(MOST_CONNECTIONS.get(name, connections))
            for name in self.archives
        }
        downloads = [pools[frame.archive].submit(self.get, frame) for frame in frames]
        try:
            for done in as_completed(downloads):
                done.result()  # which raises the first outage
        finally:
            for pool in pools.values():
                pool.shutdown(wait=False, cancel_futures=True)
            for pool in pools.values():
                pool.shutdown()

    def get(self, frame: Any) -> Path | None:
        """Get the file as the archive has it, even if that is damaged. None if it has none."""
        local = self._place(frame)
        if local not in self.fetched:
            self.fetched[local] = self._download(frame, local)
        return self.fetched[local]

    def _download(self, frame: Any, local: Path) -> Path | None:
        archive = self.archives[frame.archive]
        address = archive.address + frame.path
        if held_record(local, address):
            return local
        is_good = self._fetch(archive, frame.path, local)
        if not is_good and local.exists():  # this copy may have been cut short on the way
            is_good = self._fetch(archive, frame.path, local)
        with self.counting:
            if is_good:
                self._note_good(archive, frame.path)
            else:
                self._note_bad(archive)
        if not local.exists():
            return None
        write_record(local, address)
        return local

    def is_good_now(self, frame: Any) -> bool:
        """Ask again for a frame that was absent or damaged."""
        record_path(self._place(frame)).unlink(missing_ok=True)
        local = self._download(frame, self._place(frame))
        return local is not None and self._is_readable(local)

    def delete_fetched(self) -> None:
        """Delete the frames that `get` was asked for, with their records."""
        for local in self.fetched:
            local.unlink(missing_ok=True)
            record_path(local).unlink(missing_ok=True)
            if local.parent.exists() and not any(local.parent.iterdir()):
                local.parent.rmdir()

    def _place(self, frame: Any) -> Path:
        """The frame's path. Each has its own folder, since JSOC's file names are all alike."""
        name = PurePosixPath(frame.path).name
        return self.folder / frame.instrument / f"{frame.time:%Y/%m/%d/%H%M%S}" / name

    def _fetch(self, archive: Archive, path: str, local: Path) -> bool:
        """Fetch a frame to `local`, and say if it is readable. If none came, delete `local`."""
        try:
            content = archive.fetch(path, _unless_a_web_page)
        except Outage as outage:
            if outage.status not in REFUSALS:
                raise
            content = None
        if content is None:
            local.unlink(missing_ok=True)
            return False
        with atomic(local) as partial:
            partial.write_bytes(content)
        return self._is_readable(local)

    def _is_readable(self, local: Path) -> bool:
        try:
            with self.reading:
                self.read(local)
        except RingcastError:
            return False
        return True

    def _known_good(self, archive: Archive) -> Path:
        return self.folder / f"known_good_at_{archive.name}.json"

    def _note_good(self, archive: Archive, path: str) -> None:
        self.bad_in_a_row[archive.name] = 0
        write_json(self._known_good(archive), {"path": path})

    def _note_bad(self, archive: Archive) -> None:
        """Count a bad frame, and test the archive after many: a ban must not pass for gaps."""
        self.bad_in_a_row[archive.name] += 1
        if self.bad_in_a_row[archive.name] < MOST_BAD_FRAMES:
            return
        known_good = self._known_good(archive)
        trial = self.folder / f"trial_of_{archive.name}"
        works = known_good.exists() and self._fetch(archive, read_json(known_good)["path"], trial)
        trial.unlink(missing_ok=True)
        if not works:
            raise archive.outage("", f"{MOST_BAD_FRAMES} frames in a row were absent or unreadable")
        self.bad_in_a_row[archive.name] = 0


def _unless_a_web_page(content: bytes) -> bytes:
    if content.lstrip().startswith(b"<"):
        raise RingcastError("the answer is a web page")
    return content
