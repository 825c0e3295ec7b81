"""Record what a study's results were made from."""

import platform
import subprocess
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from ringcast.planning.as_planned import require_unchanged
from ringcast.storage.files import checksum, read_json, write_json


def run(
    config: dict[str, Any],
    project: str,
    own_code: list[str],
    mirror: bool,
    manifests: list[Path],
    files: list[Path],
    output: Path,
) -> None:
    own_files = {str(path): checksum(path) for path in files}
    is_checkout = Path(project).resolve() == Path.cwd()
    record = {
        "commit": _commit(Path(project), own_code),
        "own_commit": None if is_checkout else _commit(Path(), own_code),
        "own_code": {path: checksum(Path(path)) for path in own_code},
        "mirror": mirror,
        "config": config,
        "python": platform.python_version(),
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
        "inputs": _downloads(manifests) | own_files,
    }
    require_unchanged(map(Path, own_code))
    write_json(output, record)


def _downloads(manifests: list[Path]) -> dict[str, str]:
    """The checksum of each downloaded file, by its address."""
    checksums: dict[str, str] = {}
    for manifest in manifests:
        for product in read_json(manifest)["products"].values():
            checksums |= {file["address"]: file["sha256"] for file in product["files"]}
    return checksums


def _commit(folder: Path, code: list[str]) -> str | None:
    """Name the commit, with "-dirty" after uncommitted edits or if untracked code was run.

    None if the folder is not a repository, as for an installed package, which has only its version.
    """
    if not (folder / ".git").exists():
        return None
    commit = _git(folder, "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*")
    paths = [Path(file).resolve() for file in code]
    inside = [str(path) for path in paths if path.is_relative_to(folder.resolve())]
    has_untracked = bool(inside and _git(folder, "ls-files", "--others", "--", *inside))
    if commit and has_untracked and not commit.endswith("-dirty"):
        return f"{commit}-dirty"
    return commit or None


def _git(folder: Path, *words: str) -> str:
    try:
        done = subprocess.run(["git", *words], cwd=folder, capture_output=True, text=True)
    except FileNotFoundError:  # git is not installed
        return ""
    return done.stdout.strip()
