"""Find a study's `files`, and the quantities that they hold."""

import glob
from contextlib import suppress
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.planning.code_digest import digest, short_hash
from ringcast.planning.file_digests import FileDigests
from ringcast.storage.files import read_json, write_json

CACHE = Path(".snakemake/ringcast/columns")


def find_file(file: str, project: Path) -> Path | None:
    """Find a file in the working folder, or else among those that come with the workflow."""
    return next((path for path in (Path(file).expanduser(), project / file) if path.exists()), None)


def find_files(pattern: str, project: Path) -> list[Path]:
    """Find the file of exactly this name, or else those that match it, as in data/wind_*.csv."""
    if path := find_file(pattern, project):
        return [path]
    matches = glob.glob(str(Path(pattern).expanduser()), recursive=True)  # noqa: PTH207
    return sorted(path for path in map(Path, matches) if path.is_file())


def contents_of(files: list[Path], digests: FileDigests) -> str:
    """Digest the files, and the .fmt files that are read beside OMNIWeb listings."""
    formats = [path.with_suffix(".fmt") for path in files]
    return digests.of([*files, *filter(Path.exists, formats)])


def columns_in(files: list[Path], exogenous: list[str], digests: FileDigests) -> list[str] | None:
    """List the quantities that have values. None if the files are unreadable: their job says why.

    The list decides what is downloaded, so it is needed before any job runs. It is cached.
    """
    key = [contents_of(files, digests), exogenous, digest("formats.any_file")]
    cached = CACHE / f"{short_hash(repr(key))}.json"
    with suppress(OSError, KeyError, RingcastError):
        return read_json(cached)["columns"]
    columns = _read_columns(files, exogenous)
    with suppress(OSError):  # then they are read again next time
        write_json(cached, {"columns": columns})
    return columns


def _read_columns(files: list[Path], exogenous: list[str]) -> list[str] | None:
    from ringcast.formats.any_file import read_files  # slow to import
    from ringcast.formats.hints import Hints

    try:
        readings = read_files(files, Hints(caller="study", exogenous=exogenous))
    except RingcastError:
        return None
    tables = [reading.records.dropna(axis="columns", how="all") for reading in readings]
    return sorted({name for table in tables for name in table})
