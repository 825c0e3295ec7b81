"""ACE level 2 and OMNI high-resolution CDF files."""

import re
from pathlib import Path

import cdflib
import numpy as np
import pandas as pd

from ringcast.errors import RingcastError

# Each variable, with the column that each of its components becomes.
FIELD = {"Magnitude": ["b"], "BGSM": ["bx", "by", "bz"]}
PLASMA = {"Np": ["density"], "Vp": ["speed"], "Tpr": ["temperature"], "V_GSM": ["vx"]}
SYMH = {"SYM_H": ["symh"]}
ACE = {"BGSEc": ["bx", "by_gse", "bz_gse"], "V_GSE": ["vx"], **FIELD, **PLASMA}
OMNI = {
    variable: [column]
    for column, variables in {
        "b": "F ABS_B",
        "bx": "BX_GSE",
        "by": "BY_GSM",
        "bz": "BZ_GSM",
        "by_gse": "BY_GSE",
        "bz_gse": "BZ_GSE",
        "speed": "flow_speed V",
        "vx": "Vx",
        "density": "proton_density N",
        "temperature": "T",
        "symh": "SYM_H",
        "dst": "DST",
    }.items()
    for variable in variables.split()
}
PRELIMINARY_FILLS = [-999.9, -9999.9]


def read_field(path: Path) -> pd.DataFrame:
    return read_cdf(path, FIELD)


def read_plasma(path: Path) -> pd.DataFrame:
    return read_cdf(path, PLASMA)


def read_symh(path: Path) -> pd.DataFrame:
    return read_cdf(path, SYMH)


def read_cdf(path: Path, variables: dict[str, list[str]]) -> pd.DataFrame:
    """The named variables at their own cadence, with fills and invalid values as NaN."""
    try:
        _check_length(path.read_bytes())
        cdf = cdflib.CDF(path)
        info = cdf.cdf_info()
        if absent := sorted(set(variables) - {*info.rVariables, *info.zVariables}):
            raise RingcastError(f"{path} has no variable {', '.join(absent)}.")
        columns = {
            column: values
            for variable, names in variables.items()
            for column, values in zip(names, _measurements(cdf, variable).T, strict=False)
        }
        epoch = cdf.varattsget(next(iter(variables))).get("DEPEND_0", "Epoch")
        times = _times(np.atleast_1d(cdf.varget(str(epoch))))
        table = pd.DataFrame(columns, index=pd.DatetimeIndex(times, name="time").as_unit("ns"))
    except RingcastError:
        raise
    except Exception as error:  # cdflib raises whatever the damaged bytes lead it to
        raise RingcastError(f"{path} is not a whole CDF file ({error}).") from error
    _check_dates(path, table.index)
    return table


def _measurements(cdf: cdflib.CDF, variable: str) -> np.ndarray:
    """One row a record, one column a component."""
    stored, about = np.asarray(cdf.varget(variable)), cdf.varattsget(variable)
    components = int(np.prod(cdf.varinq(variable).Dim_Sizes or [1]))
    if stored.size == cdf.varinq(variable).Last_Rec + 1:  # rVariables all claim the file's shape
        components = 1
    values = stored.reshape(-1, components).astype(float)
    fills = [*np.ravel(about.get("FILLVAL", -1e31)), *PRELIMINARY_FILLS]
    is_fill = np.isclose(values[..., None], np.array(fills, dtype=float), rtol=1e-6).any(axis=-1)
    is_valid = (values >= about.get("VALIDMIN", -np.inf)) & (
        values <= about.get("VALIDMAX", np.inf)
    )
    return np.where(is_valid & ~is_fill, values, np.nan)


def _times(epochs: np.ndarray) -> np.ndarray:
    if epochs.dtype != float:
        return cdflib.cdfepoch.to_datetime(epochs)
    # CDF_EPOCH counts milliseconds from year 0. cdflib decodes it a record at a time, slowly.
    return np.datetime64("0000-01-01", "ms") + epochs.astype("timedelta64[ms]")


def _check_length(content: bytes) -> None:
    """cdflib reads past a cut without complaint, but the header says where the file ends."""
    if content[4:8] != b"\x00\x00\xff\xff":  # compressed as a whole, which checks itself
        return
    width, pointer, field = (8, 20, 36) if content[:2] == b"\xcd\xf3" else (4, 16, 20)
    end_at = int.from_bytes(content[pointer : pointer + width]) + field
    if len(content) < int.from_bytes(content[end_at : end_at + width]):
        raise ValueError("it is cut short")


def _check_dates(path: Path, times: pd.DatetimeIndex) -> None:
    """Catch wrongly decoded times: an archive file holds at most a month from its name's date."""
    if named := re.search(r"_(\d{8})_v\d+\.cdf$", path.name):
        days = (times - pd.Timestamp(named[1])) / pd.Timedelta(days=1)
        if not ((days >= -1) & (days <= 32)).all():
            raise RingcastError(
                f"{path} holds times from {times.min()} to {times.max()}, far from its own date."
            )


def read_any_cdf(path: Path) -> pd.DataFrame:
    """Whichever known variables a file has, as in a CDAWeb subset."""
    try:
        info = cdflib.CDF(path).cdf_info()
    except Exception as error:
        raise RingcastError(f"{path} is not a whole CDF file ({error}).") from error
    present = {*info.rVariables, *info.zVariables}
    for at_l1, known in ((1.0, ACE), (0.0, OMNI)):
        if variables := {name: columns for name, columns in known.items() if name in present}:
            return read_cdf(path, variables).assign(at_l1=at_l1)
    raise RingcastError(
        f"{path} has none of the variables of ACE or OMNI: {', '.join([*ACE, *OMNI])}."
    )
