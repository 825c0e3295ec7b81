"""A whole simulated mirror, with catalogues of its storms."""

from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.simulate.cme_reports import records_of, write_months
from ringcast.simulate.sun import write_frames
from ringcast.simulate.weather import Eruption, simulate
from ringcast.simulate.wind_files import with_gaps, write_ace, write_cmes, write_omni
from ringcast.storage.files import atomic

FIRST_YEAR = 2001
YEARS = 3
HOURLY_STORMS = 14
IMAGE_STORMS = 10
ACE_ROLES = ["train", "train", "train", "train", "test", "test"]
ACE_STORMS = len(ACE_ROLES)
FEW_STORMS = 3
DAY = pd.Timedelta(days=1)
FRAME_AGE = pd.Timedelta(minutes=12)  # at the step that uses the frame


def write_archive(root: Path, seed: int = 0, images: bool = True) -> None:
    """Write the mirror into `root`. An archive that is already there keeps what it has."""
    if (root / "SIMULATED.txt").exists():
        if not (root / "donki").exists():  # as in the archive of an earlier release
            _write_donki(root, *simulate(FIRST_YEAR, YEARS, seed), seed)
        return
    if root.exists() and any(root.iterdir()):
        raise FileExistsError(
            f"{root} holds other files, and the simulated archive would replace them. Move it "
            "first."
        )
    with atomic(root) as folder:
        _write_contents(folder, seed, images)
        notice = "Everything in this folder is made up, by ringcast.simulate.\n"
        (folder / "SIMULATED.txt").write_text(notice)


def _write_contents(folder: Path, seed: int, images: bool) -> None:
    complete, eruptions = simulate(FIRST_YEAR, YEARS, seed)
    table = with_gaps(complete, seed)
    storms = _storms(eruptions[:HOURLY_STORMS], seed)
    write_omni(folder, table)
    write_cmes(folder, eruptions, seed)
    _write_donki(folder, table, eruptions, seed)
    ace_days = _steps_around(storms[:ACE_STORMS], before=2 * DAY, after=DAY, step="D")
    write_ace(folder, table, ace_days)
    if images:
        steps = _steps_around(storms[:IMAGE_STORMS], before=DAY, after=DAY, step="2h")
        write_frames(folder / "soho", steps - FRAME_AGE, eruptions, seed)
    _write_catalogues(folder / "storms", storms)


def _write_donki(root: Path, table: pd.DataFrame, eruptions: list[Eruption], seed: int) -> None:
    with atomic(root / "donki") as folder:
        write_months(folder, records_of(eruptions, table.index, seed))


def _write_catalogues(folder: Path, storms: pd.DataFrame) -> None:
    catalogues = {
        "symh": storms[:ACE_STORMS].assign(role=ACE_ROLES),
        "symh_few": storms[:FEW_STORMS],
        "soho": storms[:IMAGE_STORMS],
        "dst": storms,
    }
    folder.mkdir()
    for name, catalogue in catalogues.items():
        catalogue.to_csv(folder / f"{name}.tsv", sep="\t", index=False)


def _storms(eruptions: list[Eruption], seed: int) -> pd.DataFrame:
    """A window of four days for each eruption, from one or two days before it arrives."""
    random = np.random.default_rng(seed)
    first_days = pd.DatetimeIndex(
        [eruption.arrival.normalize() - random.integers(1, 3) * DAY for eruption in eruptions]
    )
    numbers = range(1, len(eruptions) + 1)
    last_days = first_days + 3 * DAY
    return pd.DataFrame({"storm": numbers, "first_day": first_days, "last_day": last_days})


def _steps_around(
    storms: pd.DataFrame, before: pd.Timedelta, after: pd.Timedelta, step: str
) -> pd.DatetimeIndex:
    spans = [
        pd.date_range(storm.first_day - before, storm.last_day + after, freq=step)
        for storm in storms.itertuples()
    ]
    return pd.DatetimeIndex(np.unique(np.concatenate(spans)))
