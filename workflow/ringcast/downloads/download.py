"""Getting one file whole, and keeping a record of it."""

from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

from ringcast.downloads.listing import versions
from ringcast.downloads.transport import Archive
from ringcast.errors import RingcastError
from ringcast.storage.files import atomic, checksum, read_json, write_json

Record = dict[str, Any]  # a file's name, address, size and sha256
Parser = Callable[[Path], object]


def download(archive: Archive, pattern: str, folder: Path, parse: Parser) -> Record | None:
    """Fetch a file's highest version, unless `folder` has it. None if the archive has none."""
    path = locate(archive, pattern)
    if path is None:
        return None
    local = folder / PurePosixPath(path).name
    held = held_record(local, archive.address + path)
    return held or fetch(archive, path, folder, parse, is_listed=path != pattern)


def fetch(
    archive: Archive, path: str, folder: Path, parse: Parser, is_listed: bool
) -> Record | None:
    """Put a file and its record into `folder`, unless `parse` raises. None if there is no file."""
    local = folder / PurePosixPath(path).name

    def keep(content: bytes) -> Record:
        _write_if_it_parses(local, content, parse)
        return write_record(local, archive.address + path)

    record = archive.fetch(path, keep)
    if record is None and is_listed:
        raise archive.outage(path, "the file is listed, but the answer was 404")
    if record is None:
        archive.confirm_present()
    return record


def _write_if_it_parses(local: Path, content: bytes, parse: Parser) -> None:
    with atomic(local) as partial:
        partial.write_bytes(content)
        try:
            parse(partial)
        except RingcastError as error:
            raise RingcastError(str(error).replace(str(partial), local.name)) from error


def locate(archive: Archive, pattern: str) -> str | None:
    """Replace the pattern's `*` with the highest version that is listed. None if none is."""
    if "*" not in pattern:
        return pattern
    folder, name = pattern.rsplit("/", 1)
    listing = archive.listing(pattern)
    listed = versions(name, listing.names) if listing else []
    return f"{folder}/{listed[0]}" if listed else None


def record_path(local: Path) -> Path:
    return local.with_name(f"{local.name}.json")


def write_record(local: Path, address: str) -> Record:
    """Note, beside a downloaded file, where it came from and what it holds."""
    about = {"address": address, "size": local.stat().st_size, "sha256": checksum(local)}
    write_json(record_path(local), about)
    return {"name": local.name, **about}


def held_record(local: Path, address: str) -> Record | None:
    """Read a file's record, if the file came from this address and is still intact."""
    record = read_record(local)
    is_held = record and record["address"] == address and is_intact(local, record)
    return record if is_held else None


def read_record(local: Path) -> Record | None:
    """Read the record beside a downloaded file. None if it is missing or damaged."""
    try:
        record = {"name": local.name, **read_json(record_path(local))}
    except (FileNotFoundError, RingcastError):
        return None
    return record if {"address", "size", "sha256"} <= record.keys() else None


def is_intact(local: Path, record: Record) -> bool:
    return local.exists() and checksum(local) == record["sha256"]
