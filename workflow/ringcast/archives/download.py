"""Getting one file of a product, and keeping a record of it."""

import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

from ringcast.archives.transport import Archive
from ringcast.errors import RingcastError
from ringcast.files import atomic, checksum, read_json, write_json

Record = dict[str, Any]


def download(
    archive: Archive,
    pattern: str,
    folder: Path,
    parse: Callable[[Path], object],
    again: bool = False,
) -> Record | None:
    """Fetch the highest version of a file into `folder`. None means that the archive has none."""
    path = highest_version(archive, pattern) if "*" in pattern else pattern
    if path is None:
        return None
    local, address = folder / PurePosixPath(path).name, archive.address + path
    if not again and (record := _intact_copy(local, address)):
        return record

    def keep(content: bytes) -> Record:
        with atomic(local) as partial:
            partial.write_bytes(content)
            try:
                parse(partial)
            except RingcastError as error:
                raise RingcastError(str(error).replace(str(partial), local.name)) from error
        kept = {"address": address, "size": len(content), "sha256": checksum(local)}
        write_json(_record_path(local), kept)
        return {"name": local.name, **kept}

    record = archive.fetch(path, keep)
    if record is None and path != pattern:
        raise archive.outage(path, "the file is listed, but the answer was 404")
    if record is None:
        archive.confirm_present()
    return record


def highest_version(archive: Archive, pattern: str) -> str | None:
    folder, name = pattern.rsplit("/", 1)
    versioned = re.compile(re.escape(name).replace(r"\*", r"(\d+)"))
    matches = [
        match for entry in archive.listing(f"{folder}/") if (match := versioned.fullmatch(entry))
    ]
    if not matches:
        return None
    return f"{folder}/{max(matches, key=lambda match: int(match[1]))[0]}"


def _intact_copy(local: Path, address: str) -> Record | None:
    try:
        record = read_json(_record_path(local))
        intact = record["address"] == address and record["sha256"] == checksum(local)
    except (FileNotFoundError, RingcastError):
        return None
    return {"name": local.name, **record} if intact else None


def _record_path(local: Path) -> Path:
    return local.with_name(f"{local.name}.json")
