"""A whole simulated mirror, with catalogues of its storms."""

from pathlib import Path

import numpy as np
import pandas as pd

from ringcast.files import atomic
from ringcast.simulate.sun import write_frames
from ringcast.simulate.weather import Eruption, simulate
from ringcast.simulate.wind_files import with_gaps, write_ace, write_cmes, write_omni

FIRST_YEAR, YEARS = 2001, 3
ACE_STORMS, IMAGE_STORMS, HOURLY_STORMS = 6, 10, 14
DAY = pd.Timedelta(days=1)


def write_archive(root: Path, seed: int = 0, images: bool = True) -> None:
    """An archive that is already there is left as it is."""
    if (root / "SIMULATED.txt").exists():
        return
    if root.exists() and any(root.iterdir()):
        raise FileExistsError(
            f"{root} holds other files, and the simulated archive would replace them. Move it "
            "first."
        )
    table, eruptions = simulate(FIRST_YEAR, YEARS, seed)
    table, storms = with_gaps(table, seed), _storms(eruptions[:HOURLY_STORMS], seed)
    with atomic(root) as folder:
        write_omni(folder, table)
        write_cmes(folder, eruptions, seed)
        write_ace(folder, table, _times(storms[:ACE_STORMS], 2 * DAY, DAY, "D"))
        if images:
            write_frames(
                folder / "soho",
                _times(storms[:IMAGE_STORMS], DAY, DAY, "2h") - pd.Timedelta(minutes=12),
                eruptions,
                seed,
            )
        catalogues = {
            "symh": storms[:ACE_STORMS].assign(role=["train"] * (ACE_STORMS - 2) + ["test"] * 2),
            "symh_few": storms[:3],
            "soho": storms[:IMAGE_STORMS],
            "dst": storms,
        }
        (folder / "storms").mkdir()
        for name, catalogue in catalogues.items():
            catalogue.to_csv(folder / "storms" / f"{name}.tsv", sep="\t", index=False)
        (folder / "SIMULATED.txt").write_text(
            "Everything in this folder is made up, by ringcast.simulate.\n"
        )


def _storms(eruptions: list[Eruption], seed: int) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    first_days = pd.DatetimeIndex(
        [each.arrival.normalize() - random.integers(1, 3) * DAY for each in eruptions]
    )
    return pd.DataFrame(
        {
            "storm": range(1, len(eruptions) + 1),
            "first_day": first_days,
            "last_day": first_days + 3 * DAY,
        }
    )


def _times(
    storms: pd.DataFrame, before: pd.Timedelta, after: pd.Timedelta, step: str
) -> pd.DatetimeIndex:
    spans = [
        pd.date_range(storm.first_day - before, storm.last_day + after, freq=step)
        for storm in storms.itertuples()
    ]
    return pd.DatetimeIndex(np.unique(np.concatenate(spans)))
