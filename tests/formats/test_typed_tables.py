"""Small tables as people type them: each is read rightly, or refused by its cause."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast import RingcastError
from ringcast.formats import cells
from ringcast.formats.sheets import body

TYPED = Path(__file__).parent / "typed"
HOURS = pd.date_range("2015-03-17", periods=8, freq="h")


def typed(name, **hints):
    return ringcast.read(TYPED / name, **hints).set_index("time")


@pytest.mark.parametrize(
    "name, values",
    [
        ("units_between_labels.txt", {"by": 5, "bz": -18, "bx": 2}),
        ("month_abbreviated.csv", {"bz": -18}),
        ("comment_like_a_header.csv", {"by": 5, "bz": -18}),
        ("comment_with_known_words.csv", {"bz": -18}),
        ("inactive_spacecraft.csv", {"bz": -10}),
        ("unnamed_index.csv", {"bz": -18, "speed": 450}),
    ],
)
def test_each_hour_has_its_values(name, values):
    table = typed(name)
    assert table.index.tolist() == HOURS.tolist()
    assert table[list(values)].drop_duplicates().to_dict("records") == [values]


def test_a_column_of_minutes():
    expected = pd.date_range("2015-03-17", periods=96, freq="5min")
    assert typed("minutes_column.csv").index.tolist() == expected.tolist()


@pytest.mark.parametrize("name", ["frame_in_unit_row.csv", "frame_in_comment.csv"])
def test_a_stated_frame_is_rotated(name):
    table = typed(name)
    assert table["bz"].between(5.5, 11.5).all()
    assert np.hypot(table["by"], table["bz"]).to_numpy() == pytest.approx(20)


def test_rtn_is_refused_by_name():
    with pytest.raises(RingcastError, match="rtn_field.csv.*RTN"):
        typed("rtn_field.csv")


def test_a_column_that_is_mostly_fill():
    temperature = typed("mostly_fill_temperature.csv")["temperature"]
    np.testing.assert_equal(temperature.to_numpy(), [np.nan] * 6 + [50_000] * 2)


# Each says: at 2015-03-17 13:05, By is 5 and Bz is -18.
ONE_ROW = [
    "# time, Bz, By\n# time, By, Bz\n2015-03-17 13:05,5,-18",
    "time,By,Bz\n# time, Bz, By\n2015-03-17 13:05,5,-18",
    "Time series of Bz\ntime By Bz\n2015-03-17T13:05 5 -18",
    "Hourly time and density\n# time By Bz\n2015-03-17T13:05 5 -18",
    "# time By Bz\n2015-03-17 13:05,5,-18",
    "% time,By,Bz\n2015-03-17T13:05 5 -18",
    "Created,2020-01-01\nsep=,\n\ntime,By,Bz\n----,--,--\n2015-03-17 13:05,5,-18",
    "time By [nT] Bz [nT]\n2015-03-17 13:05 5 -18",
    "time By GSM Bz GSM\n2015-03-17 13:05 5 -18",
    "Date Time (UTC) By nT Bz nT\n2015-03-17 13:05 5 -18",
    "time  IMF By  IMF Bz\n2015-03-17 13:05  5  -18",
    "time\t\tBy\tBz\n2015-03-17 13:05\t5\t-18",
    'time By Bz\n"2015-03-17 13:05" 5 -18',
    "time By Bz\n17 Mar 2015 1:05 PM 5 -18",
    "date time By Bz\nUTC UTC nT nT\n2015-03-17 13:05 5 -18",
    "time By Bz\n(UTC) (pT) (pT)\n2015-03-17 13:05 5000 -18000",
    "By,Bz\n2015-03-17 13:05,5,-18",
    "| time | By | Bz |\n|---|---|---|\n| 2015-03-17 13:05 | 5 | -18 |",
    'time,"By\n(nT)","Bz\n(nT)"\n2015-03-17 13:05,5,-18',
    'time,By,Bz,note\n2015-03-17 13:05,5,-18,"a shock,\nperhaps"',
    "time,By,Bz,\n2015-03-17 13:05,5,-18",
    "time,By,Bz\n2015-03-17 13:05,5,-18,\nSource: my notebook",
    "time,By,Bz\n2015-03-17 13:05,5,-18 # the peak",
    "time,IMF,IMF\n,By,Bz\n2015-03-17 13:05,5,-18",
    "t,By_nT_GSM,Bz_nT_GSM\n2015-03-17 13:05,5,-18",
    "yr,mo,dy,hr,mn,By,Bz\n2015,3,17,13,5,5,-18",
    "YYYY MM DD HH MM SS By Bz\n2015 03 17 13 05 00 5 -18",
    "Y,M,D,H,M,By,Bz\n2015,3,17,13,5,5,-18",
    "Year,Month,Day,Time,By,Bz\n2015,March,17,13:05,5,-18",
    "Year,Day,Hour,Minute,By,Bz\n2015,76,13,5,5,-18",
    "year,doy,HHMM,By,Bz\n2015,76,1305,5,-18",
    "day,month,year,hour,min,By,Bz\n17,3,15,13,5,5,-18",
    "date,hh,mm,By,Bz\n20150317,13,05,5,-18",
    "time (UTC+2),By,Bz\n2015-03-17 15:05,5,-18",
    "# Times are in UTC-5\ntime,By,Bz\n2015-03-17 08:05,5,-18",
    "unix,By,Bz\n1426597500,5,-18",
    "time (minutes since 2015-03-17),By,Bz\n785,5,-18",
    "# field in pT\ntime,By,Bz\n2015-03-17 13:05,5000,-18000",
    "time,By,Bz\n,T,T\n2015-03-17 13:05,5e-9,-1.8e-8",
    "time,By,Bz,unit,storm_flag\n2015-03-17 13:05,5000,-18000,pT,1",
    "# velocity in GSE, field in GSM\ntime,By,Bz\n2015-03-17 13:05,5,-18",
    "# converted from GSE to GSM\ntime,By,Bz\n2015-03-17 13:05,5,-18",
    "time,Br,Bt,Bn,By_GSM,Bz_GSM\n2015-03-17 13:05,1,2,3,5,-18",
    "time,By,Bz,Bz_min,sigma_Bz,Dst*\n2015-03-17 13:05,5,-18,-30,2,-90",
    "time,By,bz_mean,Bz,S\n2015-03-17 13:05,5,-9,-18,1.5",
    "time,By (shifted),Bz (nT; 1-min avg; ACE),Ms\n2015-03-17 13:05,5,-18,6",
]


@pytest.mark.parametrize("text", ONE_ROW)
def test_one_row_in_many_styles(read, text):
    table = read(text)
    assert table.index.tolist() == [pd.Timestamp("2015-03-17 13:05")]
    assert table.iloc[0].to_dict() == pytest.approx({"by": 5, "bz": -18})


@pytest.mark.parametrize(
    "text",
    [
        "time,By_nT_GSE,Bz_nT_GSE\n",
        "time By GSE Bz GSE\n",
        "time,By,Bz (GSE)\n",
        "time By Bz\nUTC nT (GSE) nT (GSE)\n",
        "time By Bz\nGSE GSE\n",
        ",GSE,GSE\ntime,By,Bz\n",
        "time,By,Bz\n#UTC,nT GSE,nT GSE\n",
        "time,By,Bz\nUTC,nT,nT\n,GSE,GSE\n",
        "Magnetic field in Geocentric Solar Ecliptic coordinates\ntime,By,Bz\n",
        "time,By,Bz\nThe time,The dusk component in GSE,The north component in GSE\n",
    ],
)
def test_gse_is_found_wherever_it_is_stated(read, text):
    row = "2015-03-17T00:00,20,0" if "," in text else "2015-03-17T00:00 20 0"
    assert read(text + row)["bz"].item() == typed("frame_in_comment.csv")["bz"].iloc[0]


@pytest.mark.parametrize(
    "label, cell, name, value",
    [
        ("Proton_Density_n_cc", 4, "density", 4),
        ("SolarWindSpeed", 450, "speed", 450),
        ("Bz..nT..GSM.", -18, "bz", -18),
        ("bavg", 7, "b", 7),
        ("<|B|>", 7, "b", 7),
        ("N (m^-3)", 4e6, "density", 4),
        ("V [m/s]", 450_000, "speed", 450),
        ("T (eV)", 10, "temperature", 116_045.18),
        ("Tp [10^5 K]", 1.5, "temperature", 150_000),
        ("T", "1 250 000", "temperature", 1_250_000),
        ("T", 90_000, "temperature", 90_000),
        ("Thermal speed (km/s)", 40, "temperature", 96_918),
        ("SYM/H, nT", -40, "symh", -40),
    ],
)
def test_labels_and_units(read, label, cell, name, value):
    table = read(f"time;{label}\n2015-03-17 13:05;{cell}\n")
    assert table.iloc[0].to_dict() == pytest.approx({name: value}, rel=1e-5)


@pytest.mark.parametrize(
    "comment, label, good, bad",
    [
        ("", "overall_quality", 0, 2),
        ("", "valid", 1, 0),
        ("", "is_bad", "false", "TRUE"),
        ("", "status", "OK", "suspect"),
        ("# quality: 1 = good, 0 = bad\n", "quality", 1, 0),
        ("", "flag (0=good)", 0, 3),
    ],
)
def test_a_bad_status_is_a_gap(read, comment, label, good, bad):
    rows = f"2015-03-17 00:00,-18,{good}\n2015-03-17 01:00,40,{bad}\n"
    table = read(f"{comment}time,bz,{label}\n{rows}")
    np.testing.assert_equal(table["bz"].to_numpy(), [-18, np.nan])


def test_a_status_of_the_plasma_leaves_the_imf(read):
    rows = "2015-03-17 00:00,-18,450,0\n2015-03-17 01:00,-9,290,1\n"
    table = read(f"time,bz,speed,plasma_flag\n{rows}", columns={"plasma_flag": "quality"})
    np.testing.assert_equal(table.to_numpy(), [[-18, 450], [-9, np.nan]])


ROWS = "2015-03-17 00:00,5,-18\n2015-03-17 01:00,6,-17\n"


@pytest.mark.parametrize(
    "text, cause",
    [
        ("time by bz\n2015-03-17 00:00 5 -18\n2015-03-17 01:00 -18\n", "line 3: .*fewer cells"),
        (f"time,by,bz\n{ROWS}2015-03-17 02:00,-18\n", "line 4: .*fewer cells"),
        (f"time,by,bz\n{ROWS}2015-03-17 02:00,5,\n2015-03-17 03:00,5\n", "line 5: .*fewer cells"),
        ("Date Time By Bz\n2015-03-17 00:00 1 5 -18\n", "line 2: .*more cells"),
        (f"time,by,bz\n{ROWS}time,bz,by\n{ROWS}", "line 4: .*other labels"),
        (f"time,by,bz\n,GSM,GSM\n{ROWS}time,by,bz\n,GSE,GSE\n{ROWS}", "line 6: .*other labels"),
        (f"# time,bz,by\ntime,by,bz\n{ROWS}time,bz,by\n{ROWS}", "line 5: .*other labels"),
        (f"{ROWS}time,by,bz\n{ROWS}", "line 1: .*above the header"),
        (f'time,by,bz\n{ROWS}2015-03-17 02:00,"5,3\n{ROWS}', "line 4: .*quotation mark"),
        (f"time,by,bz\nUTC,furlongs,nT\n{ROWS}", "'furlongs' is not understood"),
        (f"time,by,bz (km/s)\n{ROWS}", "is in km/s"),
        (f"time,by (SM),bz (SM)\n{ROWS}", "frame SM"),
        (f"# Coordinates: RTN\ntime,by,bz\n{ROWS}", "RTN"),
        (f"# GSE\ntime,by,bz\n{ROWS}# GSM\n", "both GSE and GSM"),
        (f"time (EST),by,bz\n{ROWS}", "not UTC"),
        (f"# All times are local\ntime,by,bz\n{ROWS}", "not UTC"),
        (f"time,bz,quality\n{ROWS}", "'quality'.* rows are good"),
        ("Year,Monat,Day,Hour,Bz\n2015,3,17,0,-18\n", "'Monat' may be the month"),
        (
            "Date,Hour,Minuut,Bz\n2015-03-17,0,0,-18\n2015-03-17,0,5,-9\n",
            "'Minuut'.* part of the time",
        ),
        (
            "time,craft,bz\n2015-03-17 01:00,A,-18\n2015-03-17 01:00,B,9\n",
            "'craft' tells them apart",
        ),
        ("date,hour,ampm,bz\n2015-03-17,1,pm,-18\n", "'ampm'.* part of the time"),
        ("year,month,day,hour,bz\n2015,2,30,0,-18\n", "line 2: .*no day 30"),
        ("time,year,doy,hour,bz\n2015-03-17 00:00,2015,77,0,1\n", "line 2: 'time' gives"),
        ("Date,Hour,Mnt,Bz\n2015-03-17,0,35,-18\n", "'Mnt'.* part of the time"),
        ("Date,Stunde,Bz\n2015-03-17,1,-18\n2015-03-17,2,-18\n", "'Stunde'.* part of the time"),
        (f"# Coordinate system: spacecraft\ntime,by,bz\n{ROWS}", "frame SPACECRAFT"),
        (f"# Units: bz in furlongs\ntime,by,bz\n{ROWS}", "furlongs' is not understood"),
        ("time,bz,frame\n2015-03-17 00:00,-18,RTN\n", "frame RTN"),
        (f"time,bz,ion_probe_status\n{ROWS}", "'ion_probe_status' seems to say"),
        ("when,north\n2015-03-17 00:00,-18\n", "no quantity .* among: when, north"),
        ("when,bz\n2015-03-17 00:00,-18\n", "no whole date"),
    ],
)
def test_what_is_not_understood_is_named(read, text, cause):
    with pytest.raises(RingcastError, match=f"data.*{cause}"):
        read(text)


def test_any_column_may_mark_a_row_as_inactive(read):
    rows = "2015-03-17 00:00,true,true,-18\n2015-03-17 01:00,true,false,9\n"
    assert read(f"time,sensor_active,active,bz\n{rows}")["bz"].tolist() == [-18]


def test_min_beside_max_is_no_minute(read):
    table = read("time,min,max,speed\n2015-03-17 01:00,12,40,450\n")
    assert table.index.tolist() == [pd.Timestamp("2015-03-17 01:00")]


@pytest.mark.parametrize(
    "text",
    [
        '"time" "bz" "v"\n"1" 2015-03-17 01:00:00 -5 400\n',
        '"time","bz","v"\n"1","2015-03-17 01:00",-5,400\n',
        '"year" "doy" "hour" "bz" "v"\n"1" 2015 76 1 -5 400\n',
        "                 time  bz    v\n0 2015-03-17 01:00:00  -5  400\n",
    ],
)
def test_row_numbers_without_a_label(read, text):
    expected = {pd.Timestamp("2015-03-17 01:00"): {"bz": -5, "speed": 400}}
    assert read(text).to_dict("index") == expected


@pytest.mark.parametrize(
    "text",
    [
        "id,time,bz\n1,2015-03-17 01:00,-5,400\n",
        "day month year bz\n1 3 2015 -5 400\n",
        '"day","month","year","bz"\n"1","3","2015","-5","400"\n',
    ],
)
def test_a_cell_too_many_is_no_row_number(read, text):
    with pytest.raises(RingcastError, match="line 2: there are more cells"):
        read(text)


def test_a_row_may_leave_out_its_last_cells(read):
    table = read("time,bz,dst\n2015-03-17 00:00,-18,-90\n2015-03-17 01:00,-17")
    np.testing.assert_equal(table.to_numpy(), [[-18, -90], [-17, np.nan]])
    assert "end early" in table.attrs["notes"][0]


def test_files_that_were_joined(read):
    first = f"Wind export\ntime,by,bz\nUTC,nT,nT\n{ROWS}"
    table = read(first + first.replace("-17 0", "-18 0"))
    assert table["bz"].tolist() == [-18, -17, -18, -17] and not table.attrs["notes"]


def test_a_lone_component_in_gse_is_not_passed_off_as_gsm(read):
    table = read("time,Bz_GSE,speed\n2015-03-17 00:00,-18,450\n")
    assert list(table) == ["speed"] and "cannot be rotated" in table.attrs["notes"][0]


def test_a_mapping_that_matches_nothing_is_noted(read):
    table = read(f"time,by,bz\n{ROWS}", columns={"nort": "bz"})
    (note,) = table.attrs["notes"]
    assert "'nort'" in note and "not mapped" in note


@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize(
    "fault, cause",
    [
        ("{time},5,high", "'high' under 'bz'"),
        ("{time},5,-18,7", "more cells"),
        ("{time},-18", "fewer cells"),
        ("2015-13-45T00:00,5,-18", "not a date"),
    ],
)
def test_line_numbers_hold_across_blocks(read, monkeypatch, delimiter, fault, cause):
    monkeypatch.setattr(body, "BLOCK_BYTES", 500)
    monkeypatch.setattr(cells, "CELLS_AT_ONCE", 70)
    times = pd.date_range("2015-03-17", periods=300, freq="min").strftime("%Y-%m-%dT%H:%M")
    lines = ["# a title", "time,by,bz", *(f"{time},5,-18" for time in times)]
    lines[100:100] = ["", "# a comment"]
    assert len(read("\n".join(lines).replace(",", delimiter))) == 300
    lines[249] = fault.format(time=times[0])
    with pytest.raises(RingcastError, match=f"line 250: .*{cause}"):
        read("\n".join(lines).replace(",", delimiter))
