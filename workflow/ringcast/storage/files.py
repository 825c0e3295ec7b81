"""Writing files atomically, and checking the version that each stored format carries.

A format's version is a constant beside the code that writes it. Most are still at their first.
"""

import errno
import hashlib
import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ringcast.errors import RingcastError

FIRST_VERSION = 1
SIMULATED_MARKER = "SIMULATED.txt"  # at the top of a mirror
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # on the disk, in the quota, in one file


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary name for a file or folder, which becomes `path` only on success."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield partial
        if partial.is_dir() and path.is_dir():
            shutil.rmtree(path)
        partial.replace(path)
    except OSError as error:
        if error.errno in NO_ROOM:
            message = f"Cannot write {path}: the disk is full. Make room and run again."
            raise OSError(message) from error
        raise
    finally:
        if partial.is_dir():
            shutil.rmtree(partial)
        partial.unlink(missing_ok=True)


def outdated_path(path: Path) -> Path:
    """The path at which an old result is kept while a run is replacing it."""
    return path.with_name(f"{path.name}.outdated")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 atomically."""
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_json(path: Path, content: dict[str, Any], version: int = FIRST_VERSION) -> None:
    write_text(path, json.dumps({"format_version": version, **content}, indent=1))


def read_json(path: Path, newest: int = FIRST_VERSION) -> dict[str, Any]:
    """Read what `write_json` wrote, less the format version."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise damaged(path, error) from error
    version = content.pop("format_version", None) if isinstance(content, dict) else None
    check_version(path, version, newest)
    return content


def check_version(path: Path, version: object, newest: int) -> None:
    """Refuse a file without a version, or of a later one than the newest of its format."""
    if version not in range(FIRST_VERSION, newest + 1):
        raise RingcastError(
            f"{path} has format version {version}; this ringcast reads up to version {newest}."
        )


def damaged(path: Path, cause: Exception) -> RingcastError:
    first_line = str(cause).partition("\n")[0]
    return RingcastError(f"{path} is damaged ({first_line}). Delete it and run the workflow again.")


def files_in(path: Path) -> list[Path]:
    """List the files in a folder and its subfolders, but for hidden ones. A file lists itself."""
    return sorted(filter(Path.is_file, path.rglob("[!.]*"))) if path.is_dir() else [path]


def checksum(path: Path) -> str:
    """Compute the file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
