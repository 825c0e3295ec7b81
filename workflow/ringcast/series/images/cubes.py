"""Images on the time grid. A series holds only references, so cubes stay on disk until used."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.storage.files import atomic, check_version

CUBE_VERSION = 1
DAY = timedelta(days=1)
INSTRUMENTS = ["eit", "c2", "mdi"]
PIXEL_STEP = 2**-13  # so that 16 bits reach ±4
PACKING = {"dtype": "int16", "scale_factor": np.float32(PIXEL_STEP), "_FillValue": -(2**15)}


def candidates(
    frames: pd.DataFrame, times: pd.DatetimeIndex, step: timedelta
) -> dict[tuple[int, int], list[Any]]:
    """List the frames of the step before each time, newest first, by a cube's row and channel."""
    found = {}
    newest_first = frames.sort_values(["time", "path"], ascending=False)
    for channel, instrument in enumerate(INSTRUMENTS):
        own = newest_first[newest_first["instrument"] == instrument]
        for row, time in enumerate(times):
            in_step = own["time"].between(time - step, time, inclusive="right")
            if in_step.any():
                found[row, channel] = list(own[in_step].itertuples())
    return found


def synchronise(
    frames: pd.DataFrame,
    times: pd.DatetimeIndex,
    step: timedelta,
    size: int,
    prepare: Callable[[Any], np.ndarray | str],
) -> tuple[np.ndarray, pd.DataFrame]:
    """Pick the last good frame of the step before each time, by instrument; never a later one.

    `prepare` gives a frame's image, or the reason against it. Returns the cube, which is NaN
    where no frame was good, and a record of each frame that was tried.
    """
    cube = np.full((len(times), len(INSTRUMENTS), size, size), np.nan, np.float32)
    tried = []
    for (row, channel), choices in candidates(frames, times, step).items():
        for frame in choices:
            result = prepare(frame)
            if isinstance(result, str):
                tried.append((times[row], frame.instrument, frame.path, result))
                continue
            tried.append((times[row], frame.instrument, frame.path, "used"))
            cube[row, channel] = result
            break
    return cube, pd.DataFrame(tried, columns=["time", "instrument", "frame", "outcome"])


def write_cube(path: Path, cube: np.ndarray, times: pd.DatetimeIndex) -> None:
    """Write a cube as netCDF, with a flag for the steps that have all three instruments."""
    import xarray as xr

    has_frame = np.isfinite(cube[..., 0, 0])  # an image is whole or all NaN
    variables = {
        "image": (("time", "instrument", "y", "x"), cube),
        "complete": ("time", has_frame.all(axis=1)),
    }
    coordinates = {"time": times, "instrument": INSTRUMENTS}
    dataset = xr.Dataset(variables, coordinates, {"format_version": CUBE_VERSION})
    with atomic(path) as partial:
        dataset.to_netcdf(partial, encoding={"image": PACKING})
    _open.cache_clear()


def read_cube(path: Path) -> tuple[np.ndarray, pd.DatetimeIndex]:
    cube = _open(str(path))
    return cube["image"].to_numpy(), cube.indexes["time"]


def shrunk(cube: np.ndarray, size: int) -> np.ndarray:
    """Downsample by the mean of square blocks. The cube's own size must be a multiple of `size`."""
    block = cube.shape[-1] // size
    return cube.reshape(*cube.shape[:2], size, block, size, block).mean(axis=(3, 5))


def with_c2_differences(cube: np.ndarray) -> np.ndarray:
    """Replace C2 by its running difference, which is missing if either step's frame is."""
    c2 = INSTRUMENTS.index("c2")
    changed = cube.copy()
    changed[:, c2] = np.diff(cube[:, c2], axis=0, prepend=np.nan)
    return changed


def image_references(cubes: list[Path], shuffle_seed: int | None = None) -> pd.Series:
    """List by time the steps that have all three instruments. Shuffled, they are a control."""
    references: dict[pd.Timestamp, str] = {}
    for path in cubes:
        cube = _open(str(path))
        for row in np.flatnonzero(cube["complete"]):
            references[cube.indexes["time"][row]] = f"{path}#{row}"
    if not references:
        raise RingcastError(
            "No step has a good frame from all three instruments. The .csv files in "
            "data/cubes/ say why."
        )
    found = pd.Series(references).sort_index()
    if shuffle_seed is None:
        return found
    return found.sample(frac=1, random_state=shuffle_seed).set_axis(found.index)


def has_images(images: pd.Series, times: pd.DatetimeIndex) -> np.ndarray:
    """Say whether each time has a set of images in the day up to it, as an ensemble needs."""
    imaged = pd.DatetimeIndex(images.dropna().index)
    return imaged.searchsorted(times, "right") > imaged.searchsorted(times - DAY, "right")


def load_images(references: Iterable[str], instruments: list[str] = INSTRUMENTS) -> np.ndarray:
    """The images that `image_references` points to, as [reference, instrument, y, x]."""
    images = []
    for reference in references:
        path, _, row = reference.rpartition("#")
        cube = _open(path)
        stored = list(cube.variables["instrument"].values)
        channels = [stored.index(name) for name in instruments]
        images.append(cube.variables["image"][int(row)].values[channels])
    return np.stack(images)


@lru_cache(maxsize=100)
def _open(path: str) -> Any:
    import xarray as xr  # only studies with images pay for it

    cube = xr.open_dataset(path, engine="netcdf4", cache=False)
    check_version(Path(path), cube.attrs.get("format_version"), CUBE_VERSION)
    return cube
