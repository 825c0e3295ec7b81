"""The provenance record as it is published with the report, without what is private."""

import re
from pathlib import Path, PurePosixPath
from typing import Any

from ringcast.downloads.addresses import ARCHIVES

MIRROR = "mirror://"  # stands for any address but an archive's own
ADDRESS = re.compile(r"[a-z][a-z0-9+]*://", re.IGNORECASE)
OUTSIDE_THE_PROJECT = ("/", "~/", "../")


def public_record(record: dict[str, Any]) -> dict[str, Any]:
    """Shorten every local path, and every address of a mirror, to the name of its file."""
    public = {key: without_private(value) for key, value in record.items()}
    public["inputs"] = {}
    for source, checksum in record["inputs"].items():
        name = without_private(source)
        if name in public["inputs"]:  # two folders have a file of this name
            name = f"{name} ({len(public['inputs']) + 1})"
        public["inputs"][name] = checksum
    return public


def without_private(value: Any) -> Any:
    """Shorten the paths and addresses in any JSON value. Paths within the project stay."""
    if isinstance(value, dict):
        return {key: without_private(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(without_private, value))
    if not isinstance(value, str) or value.startswith(tuple(ARCHIVES.values())):
        return value
    if ADDRESS.match(value):
        _, _, path = value.partition("://")[2].partition("?")[0].partition("/")
        return MIRROR + PurePosixPath(path).name
    if Path(value).is_relative_to(Path.cwd()):
        return str(Path(value).relative_to(Path.cwd()))
    return PurePosixPath(value).name if value.startswith(OUTSIDE_THE_PROJECT) else value
