"""Any file or table of measurements, recognised by its content."""

import io
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from ringcast.errors import NothingToRead, RingcastError
from ringcast.formats.agencies import cdaweb, celestrak, json_headers, kyoto, noaa, omni, swmf
from ringcast.formats.agencies.json_tables import read_json
from ringcast.formats.agencies.netcdf import read_netcdf
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.interpret import OnlyGaps, interpret, recognition
from ringcast.formats.packing import read_contents, read_text
from ringcast.formats.reading import Reading
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.header import RECOGNISED, Recogniser
from ringcast.formats.sheets.objects import read_parquet, sheet_of
from ringcast.formats.sheets.table import read_table
from ringcast.formats.sheets.workbook import read_workbook
from ringcast.formats.text import JSON, decoded, head_of, kind_of, refuse_web_page
from ringcast.storage.files import SIMULATED_MARKER

NO_TABLE = (
    "is in no format that ringcast knows, and has no header that fits its rows. Label the columns, "
    "with `time` (UTC) and quantities such as bz, speed, density, dst or symh. An OMNIWeb listing "
    "needs its .fmt beside it, and HAPI data their header."
)


def read_data(data: object, hints: Hints) -> list[Reading]:
    """Read measurements from a path or a table in Python, or from several."""
    items = [data]
    if isinstance(data, list | tuple | set | Iterator) and not isinstance(data, io.IOBase):
        items = list(data)
    paths = []
    readings = []
    for item in items:
        if isinstance(item, str | os.PathLike):
            paths.append(Path(os.path.expanduser(item)))  # noqa: PTH111, which can raise
        elif sheet := sheet_of(item):
            readings.append(interpret(sheet, hints))
        else:
            raise RingcastError(
                f"Cannot read measurements from this {type(data).__name__}. Pass a path or "
                "several, a DataFrame, an xarray Dataset, a sunpy TimeSeries, or a dict of columns."
            )
    if paths or not readings:
        readings += read_files(paths, hints)
    return readings


def read_files(paths: list[Path], hints: Hints) -> list[Reading]:
    """Read each table in these files. A file that holds only gaps gives no reading."""
    formats = {path: read_text(path) for path in paths if omni.is_format_file(path)}
    paths = [path for path in paths if path not in formats]
    if not paths:
        raise RingcastError(
            "Name at least one file of measurements. A .fmt file only describes its listing."
        )
    readings: list[Reading] = []
    left_out: list[NothingToRead] = []
    for path in paths:
        found, refusals = _readings(path, hints, formats)
        refusals.sort(key=lambda refusal: not isinstance(refusal, OnlyGaps))
        if not found and not isinstance(refusals[0], OnlyGaps):
            raise refusals[0]
        is_simulated = any(
            (folder / SIMULATED_MARKER).exists() for folder in path.resolve().parents
        )
        readings += [replace(reading, is_simulated=is_simulated) for reading in found]
        left_out += refusals
    if not readings:
        raise left_out[0]
    readings[0].left_out = [str(refusal).partition(". ")[0].rstrip(".") for refusal in left_out]
    return readings


def _readings(
    path: Path, hints: Hints, formats: dict[Path, str]
) -> tuple[list[Reading], list[NothingToRead]]:
    """Read the tables in a file or a zip, and list why any of them gave no measurements."""
    contents = read_contents(path)
    beside = filter(omni.is_format_file, contents)
    formats = formats | {name: decoded(name, contents[name]) for name in beside}
    names = [name for name in contents if name not in formats]
    readings = []
    refusals = [] if names else [NothingToRead(f"{path} holds no file of measurements.")]
    for name in names:
        try:
            sheets = _sheets(name, contents.pop(name), partial(recognition, hints=hints), formats)
        except NothingToRead as refusal:
            refusals.append(refusal)
            continue
        if not sheets:
            refusals.append(NothingToRead(f"{name} {NO_TABLE}"))
        for sheet in sheets:
            try:
                readings.append(interpret(sheet, hints))
            except NothingToRead as refusal:
                refusals.append(refusal)
    return readings, refusals


def first_sheet(path: Path, content: bytes, recognise: Recogniser) -> Sheet | None:
    """Find the table in a file that holds something other than measurements."""
    return next(iter(_sheets(path, content, recognise, {})), None)


def _sheets(
    path: Path, content: bytes, recognise: Recogniser, formats: dict[Path, str]
) -> list[Sheet]:
    source = str(path)
    match kind_of(content):
        case "CDF":
            from ringcast.formats.agencies.any_cdf import read_any_cdf

            return read_any_cdf(path, content)
        case "netCDF":
            return read_netcdf(source, content)
        case "Parquet":
            return [read_parquet(source, content)]
        case "workbook":
            return read_workbook(source, content, recognise)
        case "text":
            text = decoded(path, content).replace("\xa0", " ")  # as copied from a page
            del content
            return _text_sheets(path, text, recognise, formats)
    raise NothingToRead(
        f"{path} is a binary file that ringcast cannot read. Save it as CSV or Parquet."
    )


def _text_sheets(
    path: Path, text: str, recognise: Recogniser, formats: dict[Path, str]
) -> list[Sheet]:
    readers: dict[re.Pattern[str], Callable[[str, str], list[Sheet]]] = {
        json_headers.HAPI_CSV: json_headers.read_hapi_csv,
        json_headers.QIN_DENTON: json_headers.read_qin_denton,
        cdaweb.CSV: partial(cdaweb.read_csv, recognise=recognise),
        cdaweb.TEXT: cdaweb.read_text,
        celestrak.OBSERVED: celestrak.read_observed,
        noaa.LIST: noaa.read_list,
        noaa.PLOT: partial(noaa.read_plot_download, recognise=recognise),
        kyoto.IAGA: kyoto.read_iaga,
        kyoto.WDC_DST: kyoto.read_wdc_dst,
        kyoto.WDC_SYMH: kyoto.read_wdc_symh,
        kyoto.PAGE: kyoto.read_page,
        swmf.START: swmf.read_swmf,
        omni.LISTING: omni.read_listing,
    }
    if not text or text.isspace():
        raise NothingToRead(f"{path} is empty.")
    if JSON.match(text):
        return read_json(str(path), text)
    head = head_of(text)
    for mark, read in readers.items():
        if mark.search(head):
            return read(str(path), text)
    if noaa.BULLETIN.match(head):
        raise NothingToRead(f"{path} is a bulletin of NOAA's forecasts, not of measurements.")
    if sheets := omni.read_unlabelled(path, text, formats):
        return sheets
    sheet = Sheet(str(path), "", [])
    header = read_table(sheet, text, recognise)
    if not header or header.recognition < RECOGNISED:
        refuse_web_page(path, text)
    return [sheet] if header else []
