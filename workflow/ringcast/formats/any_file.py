"""Any file or table of measurements, recognised by its content."""

import io
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ringcast.errors import RingcastError
from ringcast.formats.agencies import cdaweb, hapi, json_tables, kyoto, netcdf, noaa, omni, swmf
from ringcast.formats.hints import Hints
from ringcast.formats.meaning.interpret import NothingToRead, OnlyGaps, interpret, recognition
from ringcast.formats.reading import Reading
from ringcast.formats.sheet import Sheet
from ringcast.formats.sheets.objects import read_parquet, sheet_of
from ringcast.formats.sheets.table import HEAD_BYTES, read_table
from ringcast.formats.sheets.workbook import read_workbook
from ringcast.formats.text import MOST_BYTES, as_utf8, read_bytes

CDF_MAGIC = (b"\xcd\xf3\x00\x01", b"\xcd\xf2\x60\x02", b"\x00\x00\xff\xff")
NO_BREAK_SPACE = "\xa0".encode()  # in text that was copied from a page
PARQUET_MAGIC = b"PAR1"
WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_data(data: object, hints: Hints) -> list[Reading]:
    """From a path or a table in Python, or from several."""
    if sheet := sheet_of(data):
        return [interpret(sheet, hints)]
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
            raise _unknown_kind(data)
    if paths or not readings:
        readings += read_files(paths, hints)
    return readings


def read_files(paths: list[Path], hints: Hints) -> list[Reading]:
    """One reading a file, or more if it holds several tables. One with only gaps gives none."""
    _check_size(paths)
    format_files = [path for path in paths if path.suffix.lower() == ".fmt"]
    paths = [path for path in paths if path not in format_files]
    if not paths:
        raise RingcastError(
            "Name at least one file of measurements. A .fmt file only describes its listing."
        )
    readings = []
    empty = {}
    for path in paths:
        try:
            readings += _interpreted(_sheets(path, hints, format_files), hints)
        except OnlyGaps as refusal:
            empty[str(path)] = refusal
    if not readings:
        raise next(iter(empty.values()))
    readings[0].empty_companions = list(empty)
    return readings


def _check_size(paths: list[Path]) -> None:
    size = 0
    for path in paths:
        try:
            size += path.stat().st_size
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise RingcastError(f"Cannot read {str(path)[:300]}: {cause}.") from error
    if size > MOST_BYTES:
        raise RingcastError(
            f"The input, from {paths[0]}, is {size / 1e9:.1f} GB; the limit is "
            f"{MOST_BYTES / 1e9:g} GB."
        )


def _interpreted(sheets: list[Sheet], hints: Hints) -> list[Reading]:
    """Of several tables in one file, some may hold nothing for us."""
    readings = []
    refusals = []
    for sheet in sheets:
        try:
            readings.append(interpret(sheet, hints))
        except NothingToRead as refusal:
            refusals.append(refusal)
    if not readings:
        only_gaps = [refusal for refusal in refusals if isinstance(refusal, OnlyGaps)]
        raise (only_gaps or refusals)[0]
    return readings


def _sheets(path: Path, hints: Hints, format_files: list[Path]) -> list[Sheet]:
    content = read_bytes(path)
    source = str(path)
    if content.startswith(CDF_MAGIC):
        from ringcast.formats.agencies.any_cdf import read_any_cdf

        sheets = read_any_cdf(path, content)
    elif content.startswith(netcdf.MAGIC):
        sheets = netcdf.read_netcdf(source, content)
    elif content.startswith(PARQUET_MAGIC):
        sheets = [read_parquet(source, content)]
    elif content.startswith(WORKBOOK_MAGIC):
        sheets = read_workbook(source, content, partial(recognition, hints=hints))
    else:
        content = as_utf8(content).replace(NO_BREAK_SPACE, b" ")
        sheets = _text_sheets(path, content, hints, format_files)
    if not sheets:
        raise RingcastError(
            f"{path} is in no format that ringcast knows, and has no header that fits its rows. "
            "Label the columns, with `time` (UTC) and quantities such as bz, speed, density, dst "
            "or symh. An OMNIWeb listing needs its .fmt beside it, and HAPI data their header."
        )
    return sheets


def _text_sheets(path: Path, content: bytes, hints: Hints, format_files: list[Path]) -> list[Sheet]:
    source = str(path)
    head = content[:HEAD_BYTES].rpartition(b"\n")[0] if len(content) > HEAD_BYTES else content
    recognise = partial(recognition, hints=hints)
    if not content or content.isspace():
        raise RingcastError(f"{path} is empty.")
    if json_tables.is_json(content[:HEAD_BYTES]):
        return json_tables.read_json(source, content)
    if hapi.is_csv(head):
        return hapi.read_csv(source, content)
    if cdaweb.is_csv(head):
        return cdaweb.read_csv(source, content, recognise)
    if cdaweb.is_text(head):
        return cdaweb.read_text(source, content)
    if noaa.is_list(head):
        return noaa.read_list(source, content)
    if noaa.is_plot_download(head):
        return noaa.read_plot_download(source, content, recognise)
    if kyoto.is_iaga(head):
        return kyoto.read_iaga(source, content)
    if kyoto.is_wdc(head):
        return kyoto.read_wdc(source, content)
    if swmf.is_swmf(head):
        return swmf.read_swmf(source, content)
    if omni.is_listing(head):
        return omni.read_listing(source, content)
    if sheets := omni.read_unlabelled(path, content, format_files):
        return sheets
    sheet = Sheet(source, "", [])
    return [sheet] if read_table(sheet, content, recognise) else []


def _unknown_kind(data: object) -> RingcastError:
    return RingcastError(
        f"Cannot read measurements from this {type(data).__name__}. Pass a path or several, a "
        "DataFrame, an xarray Dataset, a sunpy TimeSeries, or a dict of columns."
    )
