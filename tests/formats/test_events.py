"""Lists of CMEs and storms are read as such and never as the solar wind; nor are error pages."""

import json
import os
import re

import pandas as pd
import pytest

import ringcast
from ringcast import RingcastError
from ringcast.forecasting.days_ahead.api import read_cmes
from ringcast.storms.catalogue import read_catalogue
from test_packing_and_limits import zipped
from test_typed_tables import TYPED, typed

TABLE = (TYPED / "cme_table.csv").read_text()
FLAT = json.loads((TYPED / "cme_analysis_list.json").read_text())
NESTED = [
    {"activityID": each["associatedCMEID"], "startTime": each["associatedCMEID"][:19]}
    | {"cmeAnalyses": [each]}
    for each in FLAT
]
MEASURED = ["speed", "latitude", "longitude", "half_angle"]


@pytest.fixture
def cmes(tmp_path):
    def cmes(text):
        (tmp_path / "cmes").write_text(text)
        return read_cmes(tmp_path / "cmes")

    return cmes


@pytest.mark.parametrize(
    "text",
    [TABLE, json.dumps(FLAT), json.dumps(NESTED), "time,speed,Width\n2022-03-01 02:00,1450,360\n"],
    ids=range(4),
)
def test_cmes_are_no_solar_wind(read, text):
    with pytest.raises(RingcastError, match="data.*CMEs.*--cmes"):
        read(text)


def test_a_list_of_cmes_may_name_their_storms(read):
    with pytest.raises(RingcastError, match="CMEs"):
        read("time,speed,half_angle,Dst\n2022-03-01 02:00,1450,45,-120\n")
    assert len(read("time,speed,flow longitude\n2022-03-01 02:00,450,2\n")) == 1


def test_a_zip_may_hold_cmes_and_a_page_beside_the_solar_wind(read):
    members = {"wind.csv": "time,speed\n2022-03-01 02:00,426\n", "cmes.csv": TABLE}
    table = read(zipped(members | {"about.html": (TYPED / "web_page.json").read_text()}))
    assert table["speed"].tolist() == [426]
    assert ["CMEs" in note for note in table.attrs["notes"]] == [True, False]


def test_a_column_of_kinds_may_hold_anything(read):
    assert len(read(json.dumps([{"time": "2022-03-01", "bz": -5, "type": {"of": ["a"]}}]))) == 1


def test_events_show_by_their_times_too(read):
    hours = [0, 7.2, 9.6, 31.4, 50.1, 55.5, 80.9]
    times = pd.Timestamp("2022-03-01") + pd.to_timedelta(hours, "h")
    text = pd.DataFrame({"time": times, "speed": 900}).to_csv(index=False)
    with pytest.raises(RingcastError, match="list of events.*'speed': 'speed'"):
        read(text)
    assert len(read(text, columns={"speed": "speed"})) == 7


@pytest.mark.parametrize("step", ["1h", "3h", "1D", "MS"])
def test_a_series_with_gaps_is_no_list_of_events(step):
    times = pd.date_range("2022-03-01", periods=20, freq=step)[[0, 1, 2, 4, 5, 7, 8, 10, 11, 12]]
    assert len(ringcast.read(pd.DataFrame({"speed": 450}, times))) == 10


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace("1450", '"1,450"').replace("1700", '"1,700"'),
        re.sub(r"(?m)^\S+-CME-001", "7", TABLE),
        "My CMEs\n" + TABLE.replace(",", ";"),
        TABLE.replace("start_time,speed,latitude", "Start (UTC),Speed [km/s],Lat (deg)"),
        TABLE.replace("start_time", "date,time").replace(",2022-03-01T", ",1 Mar 2022,"),
        pd.read_csv(TYPED / "cme_table.csv").to_json(orient="records"),
    ],
    ids=range(7),
)
def test_a_table_of_cmes(cmes, text):
    table = cmes(text)
    assert table.index.strftime("%F %H").tolist() == [f"2022-03-01 {h:02}" for h in (2, 5, 10)]
    assert table[MEASURED].iloc[0].tolist() == [1450, 5, -10, 45] and table["cme"].nunique() == 3


@pytest.mark.parametrize("text, count", [(TABLE, 3), (json.dumps(FLAT), 2)], ids=["table", "JSON"])
def test_cmes_from_a_pipe(text, count):
    output, source = os.pipe()
    os.write(source, text.encode())
    os.close(source)
    assert len(read_cmes(f"/dev/fd/{output}")) == count
    os.close(output)


def test_the_flat_list_is_the_nested_one(cmes):
    expected = read_cmes(NESTED)
    assert expected["speed"].tolist() == [1450, 1700]
    flat = pd.DataFrame(FLAT)
    for table in (cmes(json.dumps(FLAT)), read_cmes(FLAT), read_cmes(flat), cmes(flat.to_csv())):
        pd.testing.assert_frame_equal(table, expected)


def test_a_table_of_cmes_raises_the_outlook(hourly):
    quiet = hourly[:200].set_axis(pd.date_range(end="2022-03-01 23:00", periods=200, freq="h"))
    without, given = (ringcast.outlook(quiet, each) for each in (None, TYPED / "cme_table.csv"))
    assert given["probability"].iloc[2] > 2 * without["probability"].iloc[2]


@pytest.mark.parametrize(
    "text, cause",
    [
        (TABLE.replace("380", "slow"), "line 3: 'slow'"),
        (TABLE.replace(",2022-03-01T05:00Z", ","), "line 3: .*no time"),
        (TABLE.replace("longitude", "longitude (Carrington)"), "needs the columns"),
        (TABLE.replace("speed", "speed (m/s)"), "needs the columns"),
        ("time,speed\n2022-03-01,450\n", "needs the columns"),
        ((TYPED / "web_page.json").read_text(), "web page"),
    ],
    ids=range(6),
)
def test_a_table_that_is_not_understood(cmes, text, cause):
    with pytest.raises(RingcastError, match=f"cmes.*{cause}"):
        cmes(text)


def test_storms_by_their_dates():
    first, second = read_catalogue(TYPED / "storms_by_dates.csv")
    assert (first.storm, second.storm) == ("2022-03-01", "2022-04-10")
    assert f"{first.start} to {first.end}" == "2022-03-01 00:00:00 to 2022-03-05 23:59:59"


@pytest.mark.parametrize(
    "name, cause",
    [
        ("hapi_error.json", "the start is not before the stop"),
        ("web_page.json", "is a web page"),
        ("wdc_with_a_lost_field.txt", "line 2"),
    ],
)
def test_a_refusal_gives_the_cause(name, cause):
    with pytest.raises(RingcastError, match=f"{name}.*{cause}"):
        typed(name)


def test_wdc_may_lack_its_means_only_throughout(read):
    whole, short = (TYPED / "wdc_with_a_lost_field.txt").read_text().splitlines()
    cut = f"{whole[:-4]}\n{whole[:-4].replace('*01', '*02')}\n"
    assert read(cut)["dst"].tolist() == list(range(0, -70, -3)) * 2
    with pytest.raises(RingcastError, match="line 1"):
        read(short)


@pytest.mark.parametrize("more", [{}, {"day": 28}])
def test_single_values_beside_the_times(read, more):
    table = read(
        json.dumps(json.loads((TYPED / "json_of_columns_with_scalars.json").read_text()) | more)
    )
    assert table.index.tolist() == pd.date_range("2022-03-01", periods=3, freq="h").tolist()


def test_noaas_quality_needs_no_legend(read):
    rows = "2022-03-01T00:00:00Z,-5,0,1\n2022-03-01T00:01:00Z,40,2,1\n"
    assert read(f"time_tag,bz_gsm,quality,source\n{rows}")["bz"].dropna().tolist() == [-5]
