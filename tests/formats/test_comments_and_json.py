"""What stands beside a table's values: qualifiers in labels, comments, and other keys of JSON."""

import json

import pandas as pd
import pytest

from ringcast import RingcastError
from test_typed_tables import typed

TIMES = ["2015-03-17T00:00", "2015-03-17T01:00"]
COLUMNS = {"time": TIMES, "bz": [-18, -17]}
ROWS = [{"time": TIMES[0], "bz": -18}, {"time": TIMES[1], "bz": -17}]


@pytest.mark.parametrize(
    "name, values, note",
    [
        ("label_with_a_remark.csv", {"bz": -18, "temperature": 90_000}, ""),
        ("json_of_columns.json", {"bz": -18, "speed": 600}, ""),
        ("json_with_left_over_tail.json", {"b": 20, "bx": 2, "by": 5, "bz": -18}, "left-over tail"),
        ("short_extreme_storm.csv", {"bz": -120, "speed": 2700, "density": 220}, "extreme"),
    ],
)
def test_typed_files(name, values, note):
    table = typed(name)
    assert table.to_dict("records") == [values] * 8
    assert note in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    "label, cell, expected",
    [
        ("ION_DENSITY_#/cc_(with_error_bars)", 4, {"density": 4}),
        ("Speed (quality checked)", 450, {}),
        ("V [m/s] [from the Faraday cup]", 450_000, {"speed": 450}),
        ("Bz (pT, despiked by hand)", -18_000, {}),
        ("Bz (in pT)", -18_000, {"bz": -18}),
        ("Dst (nT) (version 3)", -40, {"dst": -40}),
        ("Dst (quick-look)", -40, {"dst": -40}),
        ("Dst (preliminary)", -40, {"dst": -40}),
        ("Bz (north-south component)", -18, {"bz": -18}),
        ("B (z component)", -18, {"bz": -18}),
        ("Bz (1 sigma error)", 2, {}),
        ("Dst (pressure corrected)", -40, {}),
        ("Dst (model prediction)", -40, {}),
    ],
)
def test_a_qualifier_in_a_label(read, label, cell, expected):
    table = read(f"time;by;{label}\n2015-03-17 13:05;5;{cell}\n")
    assert table.iloc[0].to_dict() == pytest.approx({"by": 5} | expected)


@pytest.mark.parametrize(
    "qualifier",
    [
        "spacecraft frame",
        "shock frame",
        "LMN",
        "in LMN",
        "sign reversed",
        "positive southward",
        "log of the size",
        "tenths of nT",
        "standardized",
        "rotated from GSE",
        "furlongs per fortnight",
    ],
)
def test_a_qualifier_that_changes_the_numbers_is_refused(read, qualifier):
    with pytest.raises(RingcastError, match="is not understood"):
        read(f"time,Bz_nT ({qualifier})\n2015-03-17 13:05,-1.8\n")


@pytest.mark.parametrize("label", ["B (north component)", "Density (helium ions)", "V (along X)"])
def test_a_qualifier_that_names_another_quantity_is_refused(read, label):
    with pytest.raises(RingcastError, match="is not understood"):
        read(f"time,{label}\n2015-03-17 13:05,5\n")


@pytest.mark.parametrize(
    "comment, hour",
    [
        ("Processing Date/Time: Thu Jul 28 17:16:17 2022 PDT", 13),
        ("Time of the run: 2022-07-28 17:16 UTC+2", 13),
        ("Shock arrival time 04:45 JST", 13),
        ("Time zone of the processing server: PST", 13),
        ("Created 2022-07-28 17:16 PDT; times are UTC+2", 11),
        ("Downloaded with times in UTC-3", 16),
        ("Time zone: UTC+02:00", 11),
        ("Created on Monday. Time zone: EST", None),
        ("Exported data, times are EST", None),
        ("Times are local, not UTC", None),
        ("Time as in 13:05 is local", None),
        ("Time range 01:00 to 05:00 EST", None),
        ("Start time: 2015-03-17 13:00 EST", None),
    ],
)
def test_a_zone_counts_only_if_it_is_the_rows(read, comment, hour):
    text = f"# {comment}\ntime,bz\n2015-03-17 13:00,-18\n"
    if hour is None:
        with pytest.raises(RingcastError, match="not UTC"):
            read(text)
    else:
        assert read(text).index.hour.tolist() == [hour]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(COLUMNS | {"sources": ["a", "b", "c"], "empty": [], "note": None}),
        json.dumps({"meta": {"made": {"by": "me"}}, "status": 200, **COLUMNS}),
        json.dumps({"timestamp": "2026-01-01T00:00", "date": TIMES, "bz": [-18, -17]}),
        json.dumps({"date": "2015-03-17", "hour": [0, 1], "bz": [-18, -17]}),
        json.dumps({"units": {"bz": "pT"}, "time": TIMES, "bz": [-18_000, -17_000]}),
        json.dumps({"parameters": ["bz"], **COLUMNS}),
        json.dumps({"title": "mine", "data": COLUMNS}),
        json.dumps({"count": 2, "wind": ROWS}),
        pd.DataFrame(COLUMNS).to_json(),
        pd.DataFrame(COLUMNS).to_json(orient="split", index=False),
        "\n".join(map(json.dumps, ROWS)),
        json.dumps(ROWS[:1]) + json.dumps(ROWS[1:]),
        json.dumps(ROWS) + json.dumps(ROWS[0] | {"bz": 9}) + "]",
    ],
)
def test_json_beside_other_keys(read, text):
    assert read(text)["bz"].to_dict() == dict(zip(pd.to_datetime(TIMES), [-18, -17], strict=True))


@pytest.mark.parametrize(
    "other_keys, cause",
    [
        ({"speed": [450]}, "one length.*time has 2.*bz has 2.*speed has 1"),
        ({"meta": {"frame": "RTN"}}, "frame RTN"),
        ({"timezone": "EST"}, "EST"),
    ],
)
def test_the_other_keys_still_count(read, other_keys, cause):
    with pytest.raises(RingcastError, match=cause):
        read(json.dumps(COLUMNS | other_keys))


def test_only_a_brief_table_may_be_extreme_throughout(read):
    row = "-250,3000,400,3e7,-1200"
    text = f"time,bz,speed,density,temperature,dst\n2015-03-17,{row}\n2015-03-19,{row}\n"
    assert read(text).iloc[0].tolist() == [-250, 3000, 400, 3e7, -1200]
    with pytest.raises(RingcastError, match="not plausible"):
        read(text.replace("03-19", "04-19"))
    with pytest.raises(RingcastError, match="not plausible in km/s"):
        read(text.replace("3000", "450000"))
