"""Any CDF that follows the ISTP guidelines: ACE, Wind, DSCOVR, OMNI, and CDAWeb's subsets."""

import math
from pathlib import Path
from tempfile import TemporaryDirectory

import cdflib
import numpy as np

from ringcast.errors import RingcastError
from ringcast.formats import cdf as cdf_files
from ringcast.formats.limits import check_size
from ringcast.formats.meaning.labels import read_label
from ringcast.formats.packing import refused_if_damaged
from ringcast.formats.places import place_of, place_of_variables
from ringcast.formats.sheet import Column, Sheet, numbered
from ringcast.formats.sheets.variables import columns_of

TIMES = ("CDF_EPOCH", "CDF_EPOCH16", "CDF_TIME_TT2000")
NOT_NUMBERS = ("CDF_CHAR", "CDF_UCHAR", *TIMES)
OMNI_VARIABLES = {"BZ_GSM", "BZ_GSE", "proton_density", "DST"}


def read_any_cdf(path: Path, content: bytes) -> list[Sheet]:
    """Read a sheet for each epoch variable, unless it repeats quantities at another cadence."""
    with refused_if_damaged(f"{path} is not a whole CDF file"), TemporaryDirectory() as folder:
        cdf_files.check_length(path, content)
        unpacked = Path(folder, "unpacked.cdf")  # cdflib reads only from a disk
        unpacked.write_bytes(content)
        cdf = cdflib.CDF(unpacked)
        groups = _variables_by_epoch(path, cdf, len(content))
        sheets = [_sheet(path, cdf, epoch, names) for epoch, names in groups.items()]
        del cdf  # closes the file, so that its folder can go
    if not sheets:
        raise RingcastError(f"{path} holds no measurements: no variable has times.")

    kept = sheets[:1]
    for sheet in sheets[1:]:
        if _quantities([sheet]) - _quantities(kept):
            kept.append(sheet)
        elif _quantities([sheet]) and sheet.time:
            kept[0].notes.append(f"The quantities at the times '{sheet.time.label}' are not used.")
    return kept


def _variables_by_epoch(path: Path, cdf: cdflib.CDF, size: int) -> dict[str, list[str]]:
    """Group the numeric variables by their epoch variable, with "Epoch" first."""
    info = cdf.cdf_info()
    about = {name: cdf.varinq(name) for name in [*info.rVariables, *info.zVariables]}
    values = sum((each.Last_Rec + 1) * math.prod(each.Dim_Sizes) for each in about.values())
    check_size(path, 4 * int(values), size)
    epochs = [name for name in about if about[name].Data_Type_Description in TIMES]
    epochs.sort(key=lambda name: name != "Epoch")
    groups: dict[str, list[str]] = {epoch: [] for epoch in epochs}
    for name, variable in about.items():
        if variable.Data_Type_Description in NOT_NUMBERS or variable.Last_Rec < 0 or not epochs:
            continue
        epoch = str(cdf.varattsget(name).get("DEPEND_0", epochs[0]))
        if epoch in groups and variable.Last_Rec == about[epoch].Last_Rec:
            groups[epoch].append(name)
    return {epoch: names for epoch, names in groups.items() if names}


def _sheet(path: Path, cdf: cdflib.CDF, epoch: str, names: list[str]) -> Sheet:
    times = cdf_files.read_times(cdf, epoch)
    has_time = ~np.isnat(times)
    cdf_files.check_dates(path, times[has_time])
    columns = []
    for name in names:
        values = cdf_files.read_values(cdf, name)[has_time]
        columns += columns_of(name, values, cdf.varattsget(name)) if len(values) else []
    source = " ".join(map(str, cdf.globalattsget().get("Logical_source", [])))
    sheet = Sheet(str(path), f"CDF of {source}" if source else "CDF", columns, row_word="record")
    sheet.time = Column(epoch, numbered(times[has_time]))
    sheet.wind_at = place_of(source)
    if not source:
        sheet.usually_at = "earth" if OMNI_VARIABLES & set(names) else place_of_variables(names)
    if not has_time.all():
        sheet.notes.append(f"Records without a time ({(~has_time).sum():,}) were left out.")
    return sheet


def _quantities(sheets: list[Sheet]) -> set[str]:
    labels = [read_label(column.label) for sheet in sheets for column in sheet.columns]
    return {label.quantity for label in labels if label.quantity}
