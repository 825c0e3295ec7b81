"""The downloaded files of a product. None is silently replaced by a copy with less data."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import pandas as pd

from ringcast.downloads.download import (
    Record,
    fetch,
    is_intact,
    locate,
    read_record,
    record_path,
)
from ringcast.downloads.listing import versions
from ringcast.downloads.local import local_path
from ringcast.downloads.loss import Loss, loss_between
from ringcast.downloads.products import PRODUCTS
from ringcast.downloads.transport import Archive
from ringcast.errors import RingcastError
from ringcast.storage.files import atomic, checksum

Reader = Callable[[Path], pd.DataFrame]


class Held(NamedTuple):
    """A copy that was downloaded earlier."""

    path: Path
    record: Record
    is_intact: bool
    is_protected: bool  # whether it stays in use if the archive's copy has much less data


class Outcome(NamedTuple):
    """The copy to use, or None for a gap, and what the user must be told."""

    record: Record | None
    notes: Sequence[str] = ()
    is_refused: bool = False


class Refusal(Exception):
    """The archive's copy would lose data. Not a RingcastError, which would be retried."""

    def __init__(self, held: Held, reason: str):
        super().__init__(
            f"Kept {held.path}: {reason}. To accept that loss, move the kept file out of its "
            "folder and run the target `refresh`."
        )
        self.held = held


class Store:
    """One product's folder of downloads."""

    def __init__(
        self, name: str, archives: dict[str, Archive], cache: Path, reader: Callable[[str], Reader]
    ):
        self.product = PRODUCTS[name]
        self.archive = archives[self.product.archive]
        self.folder = cache / name
        self.read = reader(self.product.reader)
        self.recorded = [path.stem for path in self.folder.glob("*.json")]

    def get(self, pattern: str, again: bool = False, in_use: Sequence[Record] = ()) -> Outcome:
        """Bring one file up to date. `in_use` is what the manifests list for it."""
        path = locate(self.archive, pattern)
        copies = self._held(pattern, in_use)
        if path and not again and (record := self._current(path, copies)):
            return Outcome(record)
        try:
            taken = self._take(pattern, path, copies) if path else None
            return taken or self._gap(pattern, copies)
        except Refusal as refusal:
            return Outcome(refusal.held.record, [str(refusal)], is_refused=True)

    def held_file(self, pattern: str) -> Path | None:
        """Find an intact copy that was downloaded earlier, without asking the archive."""
        return next((held.path for held in self._held(pattern, []) if held.is_intact), None)

    def _recorded_versions(self, pattern: str) -> list[str]:
        return versions(PurePosixPath(pattern).name, self.recorded)

    def _held(self, pattern: str, in_use: Sequence[Record]) -> list[Held]:
        """List the local copies: the highest version with a record, and every version in use."""
        names_in_use = [record["name"] for record in in_use]
        copies = []
        for name in dict.fromkeys(self._recorded_versions(pattern)[:1] + names_in_use):
            path = self.folder / name
            listed = [record for record in in_use if record["name"] == name]
            records = [record for record in (read_record(path), *listed) if record]
            if not records:
                continue
            intact = next((record for record in records if is_intact(path, record)), None)
            record = intact or records[0]
            address = self.archive.address + str(PurePosixPath(pattern).with_name(name))
            is_from_here = bool(intact) and record["address"] == address
            is_protected = is_from_here or (bool(listed) and path.exists())
            copies.append(Held(path, record, bool(intact), is_protected))
        return copies

    def _current(self, path: str, copies: list[Held]) -> Record | None:
        """Return the record of the only copy, if that came from this very address and is intact.

        A mirror in a folder costs nothing to ask, so its file must also be the same.
        """
        if len(copies) != 1:
            return None
        (held,) = copies
        is_current = held.is_intact and held.record["address"] == self.archive.address + path
        mirrored = local_path(self.archive.address + path)
        if is_current and mirrored and mirrored.is_file():
            is_current = checksum(mirrored) == held.record["sha256"]
        return held.record if is_current else None

    def _take(self, pattern: str, path: str, copies: list[Held]) -> Outcome | None:
        """Fetch the archive's copy, or raise Refusal. None if the archive has none."""
        name = PurePosixPath(path).name
        notes = []

        def vet(new: Path) -> None:
            table = self.read(new)
            losses = [(held, loss) for held in copies if (loss := self._loss(held, new, table))]
            for held, loss in losses:
                if loss.is_serious and held.is_protected:
                    raise Refusal(held, f"{self.archive.address}{path} {loss.what}")
            for held, loss in losses:
                note = f"Took {self.archive.address}{path}, which {loss.what}."
                if held.path.exists():
                    note += f" The old file is kept as {_back_up(held.path, name)}."
                notes.append(note)

        record = fetch(self.archive, path, self.folder, vet, is_listed=path != pattern)
        if record is None:
            return None
        # The highest version with a record must be the one in use, also if the archive went back.
        known = versions(PurePosixPath(pattern).name, [name, *self.recorded])
        self._forget(known[: known.index(name)])
        return Outcome(record, notes)

    def _loss(self, held: Held, new: Path, table: pd.DataFrame) -> Loss | None:
        """Describe what the file `new`, which holds `table`, lacks of a held copy."""
        digest = checksum(new)
        if digest == held.record["sha256"]:
            return None
        if not held.path.exists():
            return _loss_by_size(held, new, "is missing")
        if digest == checksum(held.path):  # another job has just fetched it
            return None
        if not held.is_intact:
            return _loss_by_size(held, new, "is damaged")
        try:
            old = self.read(held.path)
        except RingcastError:  # as a part of a year is, once that year is over
            return _loss_by_size(held, new, "can no longer be read")
        return loss_between(old, table, self.product.lists_events)

    def _gap(self, pattern: str, copies: list[Held]) -> Outcome:
        """Record a gap for a file that the archive lacks, unless a protected copy is held."""
        absence = f"{self.archive.address}{pattern} is not in the archive"
        for held in copies:
            if held.is_protected:
                raise Refusal(held, f"{absence}, so {self._all_rows(held)} would be lost")
        notes = [f"{absence}, and is now a gap. {_why_unused(held)}" for held in copies]
        if not any(held.is_intact for held in copies):
            self._forget(self._recorded_versions(pattern))  # or an older version would come back
        return Outcome(None, notes)

    def _all_rows(self, held: Held) -> str:
        try:
            return f"all {len(self.read(held.path))} rows"
        except RingcastError:
            return "all rows"

    def _forget(self, names: list[str]) -> None:
        """Drop these files' records. The files stay, since a manifest may still list them."""
        for name in names:
            record_path(self.folder / name).unlink(missing_ok=True)


def _loss_by_size(held: Held, new: Path, state: str) -> Loss:
    """Judge a loss by the recorded size, for when the rows cannot be compared."""
    size = new.stat().st_size
    old_size = held.record["size"]
    what = (
        f"has {size} bytes where the earlier download had {old_size} "
        f"(the rows cannot be compared: {held.path.name} {state})"
    )
    return Loss(what, is_serious=size < old_size)


def _back_up(old: Path, new_name: str) -> Path:
    """Back up the old file if the new one will overwrite it, and return where it is kept."""
    if old.name != new_name:
        return old
    kept = old.with_stem(f"{old.stem}.replaced-{checksum(old)[:8]}")
    with atomic(kept) as partial:
        shutil.copyfile(old, partial)
    return kept


def _why_unused(held: Held) -> str:
    if held.is_intact:
        return f"{held.path} came from {held.record['address']}, and is kept but not used."
    return f"{held.path} is missing or damaged."
