"""Content digests of the user's files, which Snakemake would judge by their time stamps.

The rules mark such a file `ancient`, and carry its digest in their params.
"""

import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError
from ringcast.planning.code_digest import short_hash
from ringcast.storage.files import checksum, read_json, write_json

CACHE = Path(".snakemake/ringcast/checksums.json")
CLOCK_TICK_SECONDS = 2  # of the coarsest file systems; a second write within it leaves no trace
LONG_READ_BYTES = 1e9

Stamp = dict[str, int]


class FileDigests:
    """A cache of checksums. A file is read again only if it was written or replaced."""

    def of(self, paths: Iterable[Path]) -> str:
        """Digest the contents of these files, in this order."""
        return short_hash(repr(self.checksums(paths)))

    def checksums(self, paths: Iterable[Path]) -> list[str]:
        """List each file's SHA-256."""
        stamps = [(path, _stamp(path)) for path in paths]
        unread = {path: stamp for path, stamp in stamps if not self._is_cached(path, stamp)}
        if unread:
            self._read(unread)
        return [self._cached[_key(path)]["sha256"] for path, _ in stamps]

    def of_folder(self, folder: Path) -> str:
        """Digest the names and contents of all files in a folder."""
        files = sorted(path for path in folder.rglob("*") if path.is_file())
        names = [str(path.relative_to(folder)) for path in files]
        return short_hash(repr(names) + self.of(files))

    @cached_property
    def _cached(self) -> dict[str, Any]:
        try:
            return read_json(CACHE)["files"]
        except (OSError, KeyError, RingcastError):
            return {}

    def _is_cached(self, path: Path, stamp: Stamp | None) -> bool:
        entry = self._cached.get(_key(path), {})
        return stamp is not None and entry.get("stamp") == stamp

    def _read(self, stamps: dict[Path, Stamp | None]) -> None:
        size = sum(stamp["size"] for stamp in stamps.values() if stamp)
        if size > LONG_READ_BYTES:
            print(f"ringcast: Reading {size / 1e9:.0f} GB of new files, once.", file=sys.stderr)
        for path, stamp in stamps.items():
            try:
                entry = {"stamp": stamp, "sha256": checksum(path)}
            except OSError:  # the job that reads the file will say what is wrong with it
                entry = {"stamp": None, "sha256": "unreadable"}
            self._cached[_key(path)] = entry
        with suppress(OSError):  # then they are read again next time
            write_json(CACHE, {"files": self._cached})


def _key(path: Path) -> str:
    return str(path.absolute())


def _stamp(path: Path) -> Stamp | None:
    """The metadata that any write changes, even one that keeps the mtime. None if unreliable."""
    try:
        status = path.stat()
    except OSError:
        return None
    if abs(time.time() - status.st_ctime) < CLOCK_TICK_SECONDS:
        return None
    return {
        "size": status.st_size,
        "inode": status.st_ino,
        "modified": status.st_mtime_ns,
        "changed": status.st_ctime_ns,  # which no copying program can set
    }
