"""A mirror in a folder, whose files the user may change in place."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from ringcast.downloads.listing import versions


def local_path(address: str) -> Path | None:
    """The file or folder of a file:// address. None for any other address."""
    return Path(url2pathname(urlparse(address).path)) if address.startswith("file:") else None


def mirrored_files(mirror: Path, patterns: Iterable[str]) -> dict[str, Path]:
    """Find the highest version of each file that the mirror has, by its pattern."""
    found = {}
    for pattern in patterns:
        path = mirror / pattern
        if names := versions(path.name, _names_in(path.parent)):
            found[pattern] = path.with_name(names[0])
    return found


@cache
def _names_in(folder: Path) -> list[str]:
    try:
        return [path.name for path in folder.iterdir()]
    except OSError:  # a download job will say what is wrong, if it needs the folder
        return []
