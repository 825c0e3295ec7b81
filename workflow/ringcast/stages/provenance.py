"""Record what a study's results were made from."""

import platform
import subprocess
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from ringcast.files import checksum, read_json, write_json


def run(
    config: dict[str, Any], project: str, manifests: list[Path], files: list[Path], output: Path
) -> None:
    own_files = {str(path): checksum(path) for path in files}
    record = {
        "commit": _commit(Path(project)),
        "config": config,
        "python": platform.python_version(),
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
        "inputs": _downloads(manifests) | own_files,
    }
    write_json(output, record)


def _downloads(manifests: list[Path]) -> dict[str, str]:
    """The checksum of each downloaded file, by its address."""
    checksums: dict[str, str] = {}
    for manifest in manifests:
        for product in read_json(manifest)["products"].values():
            checksums |= {file["address"]: file["sha256"] for file in product["files"]}
    return checksums


def _commit(project: Path) -> str | None:
    """With "-dirty" after uncommitted edits. An installed package has only its version."""
    if not (project / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        described = subprocess.run(command, cwd=project, capture_output=True, text=True)
    except FileNotFoundError:  # git is not installed
        return None
    return described.stdout.strip() or None
