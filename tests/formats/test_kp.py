"""Kp, ap, Hp30 and F10.7 in the agencies' forms. Predictions are never measurements."""

import json

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast import RingcastError
from test_typed_tables import typed

PERIODS = pd.date_range("2022-03-01", periods=8, freq="3h")
KP = [0, 1 / 3, 2 / 3, 1, 2 / 3, 1 / 3, 0, 2 / 3]  # in tenths, most could be whole values of Kp
TENTHS = ["0", "3", "7", "10", "7", "3", "0", "7"]
AP = ["0", "2", "3", "4", "3", "2", "0", "3"]
EIGHT = range(1, 9)

GFZ_DAYS = f"""\
# Local noon-time observed and adjusted flux. Missing data are -1.
#YYY MM DD days {" ".join(f"Kp{n}" for n in EIGHT)} {" ".join(f"ap{n}" for n in EIGHT)} Ap SN \
F10.7obs F10.7adj D
2022 03 01 32932 {" ".join(f"{kp:.3f}" for kp in KP)} {" ".join(AP)} 2 60 99.0 97.2 1
2022 03 02 32933 {"-1.000 " * 8} {"-1 " * 8} -1 60 -1.0 -1.0 0
"""
CELESTRAK_CSV = f"""\
DATE,BSRN,{",".join(f"KP{n}" for n in EIGHT)},{",".join(f"AP{n}" for n in EIGHT)},AP_AVG,\
F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE,F10.7_ADJ_CENTER81
2022-03-01,2572,{",".join(TENTHS + AP)},2,99.0,97.2,OBS,120.0
2022-03-02,2572,{"22," * 8}{"8," * 8}8,100.0,98.0,PRD,120.0
2022-04-01,2573,{"," * 17}100.0,98.0,PRM,120.0
"""
CELESTRAK_TEXT = f"""\
DATATYPE CssiSpaceWeather
NUM_OBSERVED_POINTS 1
BEGIN OBSERVED
2022 03 01 2572  1 {" ".join(TENTHS)} 37 {" ".join(AP)} 2 0.0 0 60 97.2 0 120.0 110.0 99.0 1.0 1.0
END OBSERVED

BEGIN DAILY_PREDICTED
2022 03 02 2572  2 {"22 " * 8} 176 {"8 " * 8} 8 0.4 2 60 98.0   120.0 110.0 100.0 1.0 1.0
END DAILY_PREDICTED
"""


@pytest.mark.parametrize("text", [GFZ_DAYS, CELESTRAK_CSV, CELESTRAK_TEXT], ids=range(3))
def test_a_row_a_day(read, text):
    table = read(text).dropna(how="all")
    assert table.index.tolist() == PERIODS.tolist()
    assert table["kp"].tolist() == pytest.approx(KP, abs=1e-3)
    assert table["ap"].tolist() == list(map(float, AP))
    assert set(table["f107"]) == {97.2}


def test_a_row_a_period():
    assert typed("kp_only.csv").loc["2022-03-01 03:00"].to_dict() == {"kp": 5.67}
    assert typed("gfz_three_hours.txt").loc["2022-03-01 03:00"].to_dict() == {"kp": 4.667, "ap": 39}
    hp30 = typed("gfz_half_hours.txt")["hp30"]
    np.testing.assert_equal(hp30["2022-03-01 00:30":].to_numpy(), [4.667, np.nan])
    assert typed("kp_with_a_year_in_its_label.csv")["kp"].tolist() == [3, 7, 8, 5.33]


@pytest.mark.parametrize("key, name, top", [("Kp", "kp", 9), ("Hp30", "hp30", 11.333)])
def test_gfzs_json(read, key, name, top):
    times = ["2022-03-01T00:00:00Z", "2022-03-01T03:00:00Z"]
    answer = {"meta": {"source": "GFZ"}, "datetime": times, key: [2, top], "status": ["def", "pre"]}
    assert read(json.dumps(answer))[name].tolist() == [2, top]


@pytest.mark.parametrize(
    "label, kinds",
    [
        ("observed", ["observed", "estimated", "predicted"]),
        ("observed", [True, False, False]),
        ("is_forecast", [False, True, True]),
        ("status", ["observed", "Forecast", "Forecast"]),
    ],
)
def test_predictions_are_left_out(read, label, kinds):
    rows = [[str(time), "5.67", kind] for time, kind in zip(PERIODS, kinds, strict=False)]
    table = read(json.dumps([["time_tag", "kp", label], *rows]))
    assert table["kp"].to_dict() == {PERIODS[0]: 5.67}
    assert "predictions (2)" in table.attrs["notes"][0]


def test_noaas_running_estimate_is_no_index(read):
    row = {"time_tag": "2022-03-01T00:01:00", "kp_index": 0, "estimated_kp": 0.33, "kp": "0P"}
    with pytest.raises(RingcastError, match="noaa-planetary-k-index.json"):
        read(json.dumps([row]))


def test_omniwebs_kp_is_in_tenths_even_if_all_are_small(read):
    listing = "Selected parameters:\n 1 Kp index\n\nYEAR DOY HR 1\n2022 60 0 7\n2022 60 1 3\n"
    assert read(listing)["kp"].tolist() == pytest.approx([2 / 3, 1 / 3])


def test_eight_lags_are_no_day(read):
    labels = ",".join(f"kp{number}" for number in EIGHT)
    table = read(f"time,kp,{labels}\n2022-03-01 03:00,2{',5' * 8}\n")
    assert table["kp"].to_dict() == {PERIODS[1]: 2}


def test_the_observed_flux_is_not_the_adjusted_one(read):
    table = read("time,Kp,F10.7obs\n2022-03-01,2,99\n")
    assert list(table) == ["kp"] and "F10.7obs" in table.attrs["notes"][0]


def test_a_faulty_kp_does_not_cost_the_solar_wind(read):
    table = read("time,bz,Kp\n2022-03-01,-5,high\n")
    assert list(table) == ["bz"] and "'high' under 'Kp'" in table.attrs["notes"][0]
    with pytest.raises(RingcastError, match="'high' under 'Kp'"):
        read("time,Kp\n2022-03-01,high\n")


@pytest.mark.parametrize("issue", [lambda data: ringcast.forecast(data, "dst"), ringcast.outlook])
def test_a_file_of_kp_changes_no_forecast_of_dst(hourly, issue):
    wind = hourly[:200]
    longer = pd.date_range(wind.index[0], periods=400, freq="3h")
    pd.testing.assert_frame_equal(issue([wind, pd.DataFrame({"Kp": 3.0}, longer)]), issue(wind))


@pytest.mark.parametrize(
    "name, time, expected",
    [
        ("gfz_Kp_ap_Ap_SN_F107.txt", "2024-01-23 03:00", {"kp": 2.667, "ap": 12, "f107": 174.7}),
        ("celestrak_SW.csv", "2024-05-11 00:00", {"kp": 9, "ap": 400}),
        ("gfz_Hp30_ap30.txt", "2025-06-19 06:30", {"hp30": 1.333}),
        ("Hp30_2024.csv", "2024-01-01 21:30", {"hp30": 4}),
        ("noaa_planetary_k_index.json", "2026-07-25 03:00", {"kp": 0.67}),
    ],
)
def test_real_files(real, name, time, expected):
    table = ringcast.read(real / "samples/agencies" / name).set_index("time")
    assert table.loc[time, list(expected)].to_dict() == expected


def test_celestrak_agrees_with_omni(real):
    celestrak = ringcast.read(real / "samples/agencies/celestrak_SW.csv").set_index("time")
    omni = ringcast.read(real.glob("archive/**/omni2_2024.dat*")).set_index("time")
    difference = (omni - celestrak)[["kp", "f107"]].dropna().abs()
    assert len(difference) == 61 * 8
    assert difference["kp"].max() < 1e-6 and difference["f107"].median() < 0.2
