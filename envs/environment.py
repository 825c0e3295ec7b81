"""A virtual environment in the checkout: whether it can be used, and how to replace it safely."""

import fcntl
import os
import shutil
import subprocess
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from with_uv import say

ROOT = Path(__file__).resolve().parents[1]
# This process may run in the very environment that it replaces.
BASE_PYTHON = Path(getattr(sys, "_base_executable", sys.executable))
STAMP = "installed"  # written last: the checkout's path, then a checksum and a length
UNFINISHED = "unfinished"  # written first, and removed last


@dataclass(frozen=True)
class Environment:
    folder: Path
    requirements: Path

    @property
    def python(self) -> Path:
        return self.folder / "bin/python"

    def beside(self, suffix: str) -> Path:
        return self.folder.with_name(self.folder.name + suffix)

    def is_ready(self) -> bool:
        return self._stamp().endswith(f" {self._digest()}") and self.flaw() is None

    def is_installed(self) -> bool:
        """Whether an install has ever finished in it, from whatever lock."""
        return bool(self._stamp())

    def flaw(self) -> str | None:
        """Say why it must be rebuilt from scratch. None if it can be updated in place."""
        if not self.folder.exists():
            return "is not there"
        if not self._runs():
            return "has lost its Python"
        stamp = self._stamp()
        if stamp and Path(stamp.rsplit(" ", 2)[0]).resolve() != ROOT:
            return "was made in another folder"  # its scripts name their Python by its path
        may_keep_python = stamp and not os.environ.get("PYTHON")
        if not may_keep_python and self.python.resolve() != BASE_PYTHON.resolve():
            return "was made with another Python"
        return None

    def mark_installed(self) -> None:
        (self.folder / UNFINISHED).unlink(missing_ok=True)
        (self.folder / STAMP).write_text(f"{ROOT} {self._digest()}\n")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Allow one install at a time. The system frees the lock however its holder ends."""
        with self.beside(".lock").open("w") as file:
            os.set_inheritable(file.fileno(), True)
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                say(f"Waiting for another ./run, which is installing {self.folder.name}.")
                fcntl.flock(file, fcntl.LOCK_EX)
            except OSError:
                say("This file system has no locks. Start no other ./run until this is done.")
            yield

    @contextmanager
    def replaced(self) -> Iterator[None]:
        """Provide an empty folder to build in, and restore the old one if the build fails."""
        try:
            with suppress(FileNotFoundError):
                self.folder.rename(self.beside(".old"))
            self.folder.mkdir()
            (self.folder / UNFINISHED).touch()
            yield
        finally:
            self.tidy()

    def tidy(self) -> None:
        """Clean up after a replacement, whether it finished, failed or was killed."""
        old = self.beside(".old")
        if self.is_installed():
            self._discard(old)
            return
        if (self.folder / UNFINISHED).exists() or old.exists():
            self._discard(self.folder)
        with suppress(FileNotFoundError):
            old.rename(self.folder)

    def _discard(self, folder: Path) -> None:
        """Rename a folder and delete it, so that a half-deleted one never passes for intact."""
        trash = self.beside(".trash")
        _remove(trash)
        with suppress(FileNotFoundError):
            folder.rename(trash)
        _remove(trash)

    def _stamp(self) -> str:
        try:
            return (self.folder / STAMP).read_text().strip()
        except FileNotFoundError:
            return ""

    def _digest(self) -> str:
        content = self.requirements.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
        return f"{zlib.crc32(content)} {len(content)}"

    def _runs(self) -> bool:
        """Whether its Python finds its packages. One that was upgraded in place does not."""
        command: list[str | Path] = [self.python, "-I", "-c", "import pip"]
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        except OSError:
            return False
        return done.returncode == 0


def _remove(folder: Path) -> None:
    """Delete a folder. If it is a symlink, delete only the link."""
    if folder.is_symlink():
        folder.unlink()
    elif folder.exists():
        shutil.rmtree(folder, ignore_errors=True)  # NFS keeps the files that are in use


FULL = Environment(ROOT / ".venv", ROOT / "envs/requirements.txt")
SMALL = Environment(ROOT / ".venv-small", ROOT / "envs/requirements-small.txt")
