"""CDF files: the archives' ACE level 2 and OMNI, and the steps that reading any CDF takes."""

import gzip
import io
import re
from functools import partial
from pathlib import Path

import cdflib
import numpy as np
import pandas as pd

from ringcast.errors import RingcastError
from ringcast.formats.limits import check_size
from ringcast.formats.packing import GZIP, refused_if_damaged

# Each variable, with the column that each of its components becomes.
FIELD = {"Magnitude": ["b"], "BGSM": ["bx", "by", "bz"]}
PLASMA = {"Np": ["density"], "Vp": ["speed"], "Tpr": ["temperature"], "V_GSM": ["vx"]}
SYMH = {"SYM_H": ["symh"]}
PRELIMINARY_FILLS = [-999.9, -9999.9]

NOT_COMPRESSED = b"\x00\x00\xff\xff"
VERSION_3 = b"\xcd\xf3"
YEAR_ZERO = np.datetime64("0000-01-01", "ms")  # from which CDF_EPOCH counts milliseconds
# Outside these, a time is a fill or a pad: -1e31, 0, or the last moment of the year 9999.
REAL_TIMES = (np.datetime64("1900-01-01", "ms"), np.datetime64("2200-01-01", "ms"))
MOST_DAYS_IN_A_FILE = 366  # hourly OMNI has half a year


def read_cdf(path: Path, variables: dict[str, list[str]]) -> pd.DataFrame:
    """Read the named variables at their own cadence, without the records that have no time."""
    with refused_if_damaged(f"{path} is not a whole CDF file"):
        check_length(path, path.read_bytes())
        cdf = cdflib.CDF(path)
        info = cdf.cdf_info()
        if absent := sorted(set(variables) - {*info.rVariables, *info.zVariables}):
            raise RingcastError(f"{path} has no variable {', '.join(absent)}.")
        columns: dict[str, np.ndarray] = {}
        for variable, names in variables.items():
            columns.update(zip(names, read_values(cdf, variable).T, strict=False))
        epoch = cdf.varattsget(next(iter(variables))).get("DEPEND_0", "Epoch")
        times = pd.DatetimeIndex(read_times(cdf, str(epoch)), name="time")
        table = pd.DataFrame(columns, index=times)[times.notna()]
    check_dates(path, table.index.to_numpy(), most_days=32)
    return table


read_field = partial(read_cdf, variables=FIELD)
read_plasma = partial(read_cdf, variables=PLASMA)
read_symh = partial(read_cdf, variables=SYMH)


def read_values(cdf: cdflib.CDF, variable: str) -> np.ndarray:
    """Read a variable as [record, component], with NaN for fill and out-of-range values."""
    records = cdf.varinq(variable).Last_Rec + 1
    stored = np.asarray(cdf.varget(variable))
    components = stored.size // records if records else np.prod(cdf.varinq(variable).Dim_Sizes)
    values = stored.reshape(-1, int(components)).astype(float)
    about = cdf.varattsget(variable)
    fills = np.array([*np.ravel(about.get("FILLVAL", -1e31)), *PRELIMINARY_FILLS], dtype=float)
    is_fill = np.isclose(values[..., None], fills, rtol=1e-6).any(axis=-1)
    lowest = _bound(about.get("VALIDMIN", -np.inf), values)
    highest = _bound(about.get("VALIDMAX", np.inf), values)
    return np.where((values >= lowest) & (values <= highest) & ~is_fill, values, np.nan)


def read_times(cdf: cdflib.CDF, epoch: str) -> np.ndarray:
    """Decode an epoch variable, with NaT for fill values."""
    epochs = np.atleast_1d(cdf.varget(epoch))
    if epochs.dtype == float:  # cdflib decodes CDF_EPOCH a record at a time, slowly
        earliest, latest = ((time - YEAR_ZERO).astype(float) for time in REAL_TIMES)
        is_real = (epochs > earliest) & (epochs < latest)
        decoded = YEAR_ZERO + epochs[is_real].astype("timedelta64[ms]")
    else:
        is_tt2000 = epochs.dtype.kind == "i"  # whose fill and pad are the two lowest integers
        is_real = epochs > np.iinfo(np.int64).min + 1 if is_tt2000 else epochs.real > 0
        decoded = cdflib.cdfepoch.to_datetime(epochs[is_real]) if is_real.any() else []
    times = np.full(len(epochs), np.datetime64("NaT", "ns"))
    times[is_real] = decoded
    return times


def check_length(path: Path, content: bytes) -> None:
    """Refuse a file that is cut short, or unpacks past the limit. cdflib checks neither."""
    if content[4:8] != NOT_COMPRESSED:
        _check_unpacked_size(path, content)
        return
    # The bytes in an offset; where the global descriptor's offset is; and where that has the end's
    width, descriptor_at, end_within = (8, 20, 36) if content[:2] == VERSION_3 else (4, 16, 20)
    descriptor = int.from_bytes(content[descriptor_at : descriptor_at + width])
    end_at = descriptor + end_within
    if len(content) < int.from_bytes(content[end_at : end_at + width]):
        raise ValueError("it is cut short")


def _check_unpacked_size(path: Path, content: bytes) -> None:
    """Apply the size limit to a file that is compressed as a whole, a piece at a time."""
    width, start = (8, 40) if content[:2] == VERSION_3 else (4, 28)  # of its first record
    packed = content[start : 8 + int.from_bytes(content[8 : 8 + width])]
    if packed.startswith(GZIP):  # the other method, run lengths, cannot pass the limit
        with gzip.open(io.BytesIO(packed)) as file:
            while file.read(1_000_000):
                check_size(path, file.tell(), len(content))


def check_dates(path: Path, times: np.ndarray, most_days: int = MOST_DAYS_IN_A_FILE) -> None:
    """Catch wrongly decoded times, by the date in an archive file's name."""
    named = re.search(r"_(\d{8})_v\d+\.cdf$", path.name)
    start = pd.to_datetime(named[1], format="%Y%m%d", errors="coerce") if named else pd.NaT
    if pd.isna(start):
        return
    stamps = pd.DatetimeIndex(times)
    days = (stamps - start) / pd.Timedelta(days=1)
    if not ((days >= -1) & (days <= most_days)).all():
        raise RingcastError(
            f"{path} holds times from {stamps.min()} to {stamps.max()}, far from its own date."
        )


def _bound(bound: object, values: np.ndarray) -> np.ndarray:
    """Read VALIDMIN or VALIDMAX, which has one value for all components, or one for each."""
    bounds = np.ravel(np.asarray(bound, dtype=float))
    return bounds if len(bounds) == values.shape[1] else bounds[:1]
