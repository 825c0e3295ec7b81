"""The files of the sources themselves: Kyoto, the ACE Science Center and Qin–Denton."""

import json
import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringcast import RingcastError
from test_agency_formats import SWMF_ROWS, TEXTS
from test_readers import HIGH_RESOLUTION, LISTING, OMNI2
from test_typed_tables import TYPED, typed

PAGE = (TYPED / "kyoto_month_page.html").read_text()
SCIENCE_CENTER = """\
BEGIN METADATA
Merged field and plasma, made up for a test, in the form of the ACE Science Center
Processing Date/Time: Thu Jul 28 17:16:17 2022 PDT

Note: All timestamps are UT.
Br            : R-component of mag. field in RTN (nT).
Quality       : 0 = Normal data.
              : 1 = A manoeuvre.
A value of -9999.9 indicates bad or missing data.

year day hr min sec {labels} Quality
BEGIN DATA
2017   9  0  0  7.000 {values} 0
2017   9  0  1 11.000 {values} 1
"""


def test_wdc_with_spaces():
    dst = typed("wdc_with_spaces.txt")["dst"]
    assert (len(dst), dst.iloc[0], dst["2015-03-17 23:00"]) == (24, -12, -125)


def test_wdc_of_symh():
    table = typed("kyoto_wdc_symh.txt")
    assert list(table) == ["symh"] and len(table) == 120
    assert table["symh"][["2015-03-17 00:00", "2015-03-17 01:59"]].tolist() == [-40, -159]


@pytest.mark.parametrize(
    "text",
    [
        PAGE,
        re.sub("<.*?>", "", PAGE),
        re.sub(" +", " ", PAGE),
        re.sub(" +", "\t", PAGE),
        PAGE.replace(" ", "\xa0").replace("-", "−"),
        PAGE[PAGE.index("MARCH") :],
    ],
    ids=["saved", "pasted", "collapsed", "tabs", "typeset", "only the table"],
)
def test_a_months_page(read, text):
    dst = read(text)["dst"]
    assert dst["2015-03-17 07:00":"2015-03-17 10:00"].tolist() == [-104, -125, -141, -150]
    assert (dst.index[-1], dst.iloc[-1], len(dst)) == (pd.Timestamp("2015-03-18 03:00"), -1, 52)


def test_pages_that_were_joined(read):
    dst = read(PAGE + PAGE.replace("MARCH", "APRIL"))["dst"]
    assert dst[["2015-03-17 10:00", "2015-04-17 10:00"]].tolist() == [-150, -150]


@pytest.mark.parametrize(
    "text, cause",
    [
        (PAGE.replace("MARCH   2015", ""), "line 9: .*names the month"),
        (PAGE.replace(" -66", "    "), "line 10: .*23 fields for 24"),
        (PAGE.replace(" -66", " -6x"), "line 10: .*not a value"),
        (PAGE.replace("MARCH", "APRIL").replace("\n19", "\n31"), "line 12: .*day"),
    ],
)
def test_a_damaged_page(read, text, cause):
    with pytest.raises(RingcastError, match=cause):
        read(text)


# The text before the values and after them, their number and width, and a line's place in a file
RECORDS = {
    "Dst": ("DST1503*17RRX220   0", " -46", 24, 4, "{}"),
    "SYM-H": ("ASYSYM N6E01150317H00SYMWDCC2KYOTO", "   -46", 60, 6, "{}"),
    "page": ("17 ", "", 24, 4, PAGE[: PAGE.index("DAY") + 4] + "{}"),
}


@pytest.mark.parametrize("form", RECORDS)
@given(data=st.data())
def test_a_record_is_read_rightly_or_refused_however_it_is_shifted(read, form, data):
    start, mean, count, width, around = RECORDS[form]
    one = st.integers(-600, 80) | st.just(int("9999" if width == 4 else "99999"))
    values = [-7, *data.draw(st.lists(one, min_size=count - 2, max_size=count - 2)), -125]
    fields = [f"{value:{width}}" for value in values] + [mean]
    expected = [np.nan if value >= 9999 else value for value in values]

    def read_back(fields):
        return read(around.format(start + "".join(fields))).iloc[:, 0].tolist()

    np.testing.assert_equal(read_back(fields), expected)
    np.testing.assert_equal(read_back(f" {field.strip()}" for field in fields), expected)
    at = data.draw(st.integers(0, count - 1))
    field = fields[at]
    for changed in (f" {field}", " " * width, field * 2, f"{field[:-1]} {field[-1]}"):
        with suppress(RingcastError):
            found = read_back([*fields[:at], changed, *fields[at + 1 :]])
            np.testing.assert_equal(found, expected)


@pytest.mark.parametrize(
    "text",
    [OMNI2 * 2, HIGH_RESOLUTION * 2, LISTING, SWMF_ROWS]
    + [TEXTS[name][0] for name in ("ACE list of two days", "IAGA-2002, joined", "CDAWeb text")],
    ids=["OMNI2", "OMNI minutes", "OMNIWeb", "SWMF", "NOAA", "IAGA", "CDAWeb"],
)
def test_in_the_other_formats_spaces_divide_the_fields(read, text):
    """A field may move. If it runs into the one before, the line is refused."""
    expected = read(text)
    last_line = text.rstrip().rindex("\n")
    for gap in re.compile(" +").finditer(text, last_line):
        before, after = text[: gap.end()], text[gap.end() :]
        pd.testing.assert_frame_equal(read(f"{before} {after}"), expected)
        with pytest.raises(RingcastError):
            read(before.rstrip(" ") + after)


@pytest.mark.parametrize(
    "labels, values, expected",
    [
        ("Br Bt Bn Bmag Bgsm_y Bgsm_z", "1 2 3 19 5 -18", {"b": 19, "by": 5, "bz": -18}),
        ("x_dot_GSE y_dot_GSE z_dot_GSE", "-400 0 300", {"speed": 500, "vx": -400}),
        (
            "Np Tp V_rtn_t V_gse_x B_gse_x",
            "4 9.0e+04 12 -400 2",
            {"bx": 2, "vx": -400, "density": 4, "temperature": 9e4},
        ),
    ],
)
def test_the_science_centers_text(read, labels, values, expected):
    table = read(SCIENCE_CENTER.format(labels=labels, values=values))
    assert table.loc["2017-01-09 00:00:07"].to_dict() == expected
    assert table.iloc[1].isna().all() and table.attrs["wind_at"] == "l1"


def test_qin_denton(read):
    names = ["DateTime", "G", "BzIMF", "Vsw", "Den_P", "Pdyn"]
    names += ["BzIMF_status", "Vsw_status", "Den_P_status", "Pdyn_status", "Dst", "Bz"]
    sizes = {"G": 3, "Bz": 2}
    starts = np.cumsum([0, *(sizes.get(name, 1) for name in names)]).tolist()
    about = {
        name: {"START_COLUMN": start, "DIMENSION": [sizes.get(name, 1)]}
        for name, start in sorted(zip(names, starts, strict=False))
    }
    header = "".join(f"# {line}\n" for line in json.dumps(about, indent=1).splitlines())
    rows = [
        f"2012-09-02T0{hour}:00:00 1 1 1 -18 450 4 1.5 {status} -40 -3 -3\n"
        for hour, status in enumerate(["2 2 2 0", "1 2 2 2", "2 0 1 2"])
    ]
    table = read(header + "".join(rows))
    assert list(table) == ["bz", "speed", "density", "dst"] and table.attrs["wind_at"] == "earth"
    gap = np.nan
    expected = [[-18, 450, 4, -40], [gap, 450, 4, -40], [-18, gap, gap, -40]]
    np.testing.assert_equal(table.to_numpy(), expected)
