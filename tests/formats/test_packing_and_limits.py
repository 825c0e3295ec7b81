"""Packed files are read as plain ones are, and a file past a limit is refused in little memory."""

import bz2
import gzip
import io
import lzma
import os
import pickle
import struct
import subprocess
import sys
import threading
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ringcast
from project import ROOT
from ringcast import RingcastError
from ringcast.formats import limits
from ringcast.formats.cdf import FIELD
from ringcast.formats.forecast_table import read_entry
from ringcast.simulate.wind_files import write_cdf
from ringcast.storms.catalogue import read_catalogue
from test_readers import CSV, LISTING, TABLE

MEMORY_CAP = 700_000_000
ROW = b"2015-03-17 00:00,-18\n"


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda content: zipped({"a/": "", "a/b": content, "__MACOSX/a/._b": "\0\5"}),
    "gzip in zip": lambda content: zipped({"a.gz": gzip.compress(content)}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_every_reader_unpacks(read, tmp_path, pack):
    for content in (CSV.encode(), CSV.encode("utf-16"), TABLE.to_parquet()):
        pd.testing.assert_frame_equal(read(pack(content)), TABLE, check_freq=False)
    path = tmp_path / "packed"
    path.write_bytes(pack(b"storm,first_day,last_day\na,2003-11-20,2003-11-21\n"))
    assert read_catalogue(path)[0].storm == "a"
    path.write_bytes(pack(b"time,lead_minutes,forecast\n2003-11-13 01:00,60,-5\n"))
    assert read_entry(path)["forecast"].tolist() == [-5]
    with pytest.raises(RingcastError, match="Cannot read .*data"):
        read(pack(CSV.encode())[:-12])


def test_a_zip_of_several_files(read):
    members = {
        "omni.lst": LISTING[LISTING.index("2003") :],
        "omni.fmt": "FORMAT OF THE SUBSETTED FILE\n1 YEAR\n2 DOY\n3 Hour\n4 BZ\n5 Dst-index\n",
        "plasma.csv": "time,speed\n2003-11-13 23:00,450\n",
        "README": "Two files.",
        "plot.pdf": "%PDF-1.4",
    }
    table = read(zipped(members))
    assert table.iloc[0].to_dict() == {"bz": -5.2, "speed": 450, "dst": -12}
    notes = " ".join(table.attrs["notes"])
    assert "data/README" in notes and "data/plot.pdf is a binary file" in notes
    with pytest.raises(RingcastError, match="data/plasma.csv, line 2: 'fast'"):
        read(zipped(members | {"plasma.csv": "time,speed\n2003-11-13 23:00,fast\n"}))


def test_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_text, args=[CSV], daemon=True).start()
    assert len(ringcast.read(tmp_path / "pipe")) == 3


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
        b"%PDF-1.7\n1 0 obj\n",
        pickle.dumps(TABLE),
        bytes(5000),
        *(np.random.default_rng(seed).bytes(3000) for seed in range(3)),
        b"\0\1" + np.random.default_rng(3).bytes(3000),
        gzip.compress(np.arange(500.0).tobytes()),
    ],
    ids=range(9),
)
def test_a_binary_file_is_called_that(read, tmp_path, content):
    with pytest.raises(RingcastError, match="data is a binary file"):
        read(content)
    with pytest.raises(RingcastError, match="data is a binary file"):
        read_catalogue(tmp_path / "data")


def xlsx(stray):
    book = openpyxl.Workbook()
    book.active.append(["time", "bz"])
    book.active.append(["2015-03-17 00:00", -18])
    book.active[stray] = "a note"
    book.active["XFD1048576"].number_format = "0.0"  # a style alone is no cell
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(empty_rows, empty_cells):
    def row(*texts, skipped=""):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{skipped}{''.join(map(cell.format, texts))}</table:table-row>"

    skipped = f'<table:table-cell table:number-columns-repeated="{empty_cells}"/>'
    gap = f'<table:table-row table:number-rows-repeated="{empty_rows}">{skipped}</table:table-row>'
    rows = row("time", "bz") + row("2015-03-17 00:00", -18) + gap + row("a note", skipped=skipped)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:body><table:table table:name="a">{rows}</table:table>'
            "</office:body>",
        }
    )


def wide(columns, mark=","):
    labels = ["time", "bz", *(f"c{number}" for number in range(columns - 2))]
    return f"{mark.join(labels)}\n{mark.join(['2015-03-17T00:00', *['-18'] * (columns - 1)])}\n"


def whole_compressed_cdf(packed):
    """The record of compressed data, which understates their size, and the record of the method."""
    size = 32 + len(packed)
    record = struct.pack(">qiqqi", size, 10, 8 + size, 1000, 0) + packed
    return bytes.fromhex("cdf30001cccc0001") + record + struct.pack(">qiiiii", 28, 11, 5, 0, 1, 6)


def test_a_cdf_that_is_compressed_as_a_whole(read, tmp_path, five_minutes):
    write_cdf(tmp_path / "plain.cdf", five_minutes[:50], FIELD)
    content = (tmp_path / "plain.cdf").read_bytes()
    packed = whole_compressed_cdf(gzip.compress(content[8:]))
    pd.testing.assert_frame_equal(read(packed), read(content))


def past_the_limits():
    """Each file's content, and what its refusal must say. Packed streams may be joined."""
    line = b"7" * 10_000_000
    rows = ROW * 500_000
    nothing = pd.DataFrame({"bz": np.zeros(40_000_000, np.int8)})
    return {
        "line.gz": (gzip.compress(line) * 300, ("a line", "limit of 200,000 bytes")),
        "line.bz2": (bz2.compress(line) * 300, "a line past the limit"),
        "line.zip": (zipped({"a": line}), "a line past the limit"),
        "late_line.csv": (b"time,bz\n" + ROW * 20_000 + line, "a line past the limit"),
        "rows.gz": (gzip.compress(rows) * 30, "limit of 200 times"),
        "rows.xz": (lzma.compress(rows, preset=0) * 500, "limit of 200 times"),
        "json.gz": (gzip.compress(b"[[" + line) * 30, "limit of 200 times"),
        "whole.cdf": (whole_compressed_cdf(gzip.compress(bytes(10_000_000)) * 300), "limit of 200"),
        "rows.parquet": (nothing.to_parquet(), "limit of 200 times"),
        "corner.xlsx": (xlsx("XFC1048575"), ("row 1,048,575", "column 16,383", "limit")),
        "far.xlsx": (xlsx("XFD1000"), "limit of 5,000,000 cells"),
        "far.ods": (ods(1_000_000, 1000), "limit of 5,000,000 cells"),
        "wide.csv": (wide(2001).encode(), ("2,001 columns", "is 2,000")),
        "wide.txt": (wide(20_000, " ").encode(), ("20,000 columns", "is 2,000")),
        "wide.json": (
            str([{f"c{n}": 1} for n in range(30_000)]).replace("'", '"').encode(),
            "30,0",
        ),
    }


UNDER_A_CAP = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, ({MEMORY_CAP}, {MEMORY_CAP}))
import ringcast
for path in sys.argv[1:]:
    try:
        print(ringcast.read(path)["bz"].tolist())
    except ringcast.RingcastError as error:
        print(error)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_limits_under_a_cap_on_memory(tmp_path):
    blank = b"\n" * 400_000  # the square of which would outlast any test
    files = past_the_limits() | {
        "near.xlsx": (xlsx("XFD300"), "[-18.0]"),
        "low.xlsx": (xlsx("C900000"), "[-18.0]"),
        "near.ods": (ods(1000, 1000), "[-18.0]"),
        "widest.csv": (wide(2000).encode(), "[-18.0]"),
        "blank.csv": (blank + b"# a title" + blank + b"time,bz\n" + blank + ROW + blank, "[-18.0]"),
        "spaces.csv": (b"# a title\ntime,bz\n" + ROW + b" \t\n" * 400_000, "[-18.0]"),
        "film.mp4": (b"\0\0\0 ftypisom" + bytes(range(256)), "is a binary file"),
        "huge.csv": (b"time,bz\n", "limit of 4 GB"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    os.truncate(tmp_path / "huge.csv", limits.MOST_BYTES + 1)  # takes no room on the disk
    os.truncate(tmp_path / "film.mp4", 3_000_000_000)
    command = [sys.executable, "-c", UNDER_A_CAP, *files]
    # Threads and Arrow's allocator reserve memory that they never use, and the cap counts it.
    frugal = os.environ | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    frugal["ARROW_DEFAULT_MEMORY_POOL"] = "system"
    done = subprocess.run(command, cwd=tmp_path, env=frugal, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (name, (_, expected)), said in zip(files.items(), done.stdout.splitlines(), strict=True):
        facts = [expected] if isinstance(expected, str) else expected
        assert all(fact in said for fact in facts) and (said.startswith(name) or said == expected)


def test_the_manual_states_the_limits():
    manual = (ROOT / "docs/files.md").read_text()
    for limit in (
        f"{limits.MOST_BYTES / 1e9:g} GB",
        f"{limits.MOST_JSON_BYTES / 1e9:g} GB",
        f"{limits.FREELY_PACKED_BYTES / 1e6:g} MB",
        f"{limits.MOST_PACKING} times",
        f"{limits.MOST_LINE_BYTES:,} bytes",
        f"| {limits.MOST_COLUMNS:,} ",
        f"{limits.MOST_CELLS:,}",
        f"{limits.FREE_CELLS:,}",
    ):
        assert limit in manual
