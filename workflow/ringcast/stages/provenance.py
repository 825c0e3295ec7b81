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
    downloads = {
        file["address"]: file["sha256"]
        for manifest in manifests
        for product in read_json(manifest)["products"].values()
        for file in product["files"]
    }
    record = {
        "commit": _commit(Path(project)),
        "config": config,
        "python": platform.python_version(),
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
        "inputs": downloads | {str(path): checksum(path) for path in files},
    }
    write_json(output, record)


def _commit(project: Path) -> str | None:
    """With "-dirty" after uncommitted edits. An installed package has only its version."""
    if not (project / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return (
            subprocess.run(command, cwd=project, capture_output=True, text=True).stdout.strip()
            or None
        )
    except FileNotFoundError:
        return None
