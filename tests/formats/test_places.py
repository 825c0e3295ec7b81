"""Where a file's solar wind is: from its metadata, then the user, its header, and its format."""

import json

import pandas as pd
import pytest

import ringcast
from test_agency_formats import SWMF_ROWS, TEXTS

TABLE = "time,bz,speed\n2015-03-17 00:00,-18,450\n"
AT_L1 = "#SATELLITEXYZ\n233.25\t\tX\n0.0\n0.0\n"


@pytest.mark.parametrize(
    "preamble, asked, place",
    [
        ("", None, "earth"),
        ("", "l1", "l1"),
        (AT_L1, None, "l1"),
        (AT_L1, "earth", "l1"),
        ("From ACE\n#SATELLITEXYZ\n32\n0\n0\n", "l1", "earth"),
        ("#SATELLITEXYZ\n0.0\n0.0\n0.0\n", "l1", "l1"),  # a placeholder
        (AT_L1 + "#TIMEDELAY\n3600\n", None, "earth"),  # the times are shifted, once
        ("Real-time wind from DSCOVR\n", None, "l1"),
        ("ACE, propagated to 32 Re\n", None, "earth"),
    ],
)
def test_swmf(read, preamble, asked, place):
    table = read(preamble + SWMF_ROWS, wind_at=asked)
    assert table.attrs["wind_at"] == place
    assert any("was kept" in note for note in table.attrs["notes"]) == (asked not in (None, place))


def test_a_place_between_the_two_is_noted(read):
    table = read("#SATELLITEXYZ\n140\n0\n0\n" + SWMF_ROWS)
    assert table.attrs["wind_at"] == "l1" and "140 Earth radii" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    "header, place",
    [
        ("# ACE level 2", "l1"),
        ("DSCOVR real-time data", "l1"),
        ("# Source: Wind", "l1"),
        ("# Wind/MFI and SWE", "l1"),
        ("# measured at L1", "l1"),
        ("# wind from ACE, Dst from OMNI", "l1"),
        ("# ACE, not time-shifted to the bow shock", "l1"),
        ("# OMNI (ACE and Wind)", "earth"),
        ("# ACE data shifted to the bow shock", "earth"),
        ("# Solar wind for the space weather course, at this place", None),
        ("# From wind speed and field", None),
        ("# Level L1 processing", None),
        ("# Dst from OMNI", None),
    ],
)
def test_a_header_in_words(read, header, place):
    assert read(f"{header}\n{TABLE}").attrs["wind_at"] == place


@pytest.mark.parametrize(
    "text",
    [
        "time,ACE_Bz\n2015-03-17 00:00,-18\n",
        "time,spacecraft,bz\n2015-03-17 00:00,DSCOVR,-18\n",
        '{"source": "ACE", "time": ["2015-03-17 00:00"], "bz": [-18]}',
        '[{"time_tag": "2015-03-17 00:00", "bz_gsm": -18}]',
        TEXTS["NOAA plot"][0],
        f"# ACE\n{TABLE}",
    ],
)
def test_the_user_wins_over_the_header_and_the_format(read, text):
    assert read(text).attrs["wind_at"] == "l1"
    assert read(text, wind_at="earth").attrs["wind_at"] == "earth"


@pytest.mark.parametrize("name", ["CDAWeb text", "HAPI CSV", "ACE list of two days"])
def test_a_source_that_an_agency_records_is_kept(read, name):
    table = read(TEXTS[name][0], wind_at="earth")
    assert table.attrs["wind_at"] == "l1" and "was kept" in " ".join(table.attrs["notes"])


def test_the_place_reaches_the_forecast(tmp_path):
    times = pd.date_range("2015-03-16", "2015-03-17 12:00", freq="5min")
    bz = [-25 if time >= times[-12] else 2 for time in times]
    rows = "".join(
        f"{time:%Y %m %d %H %M %S} 0 2 5 {value} -400 0 0 4 90000\n"
        for time, value in zip(times, bz, strict=True)
    )

    def forecast(preamble, **options):
        (tmp_path / "imf.dat").write_text(f"{preamble}#START\n{rows}")
        table = ringcast.forecast(tmp_path / "imf.dat", "symh", **options)
        return json.loads(table[["time", "forecast"]].to_json(date_format="iso"))

    assert forecast(AT_L1) == forecast("", wind_at="l1") != forecast("")
