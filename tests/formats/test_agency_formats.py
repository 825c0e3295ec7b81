"""The agencies' formats: on files made here, and on real ones if RINGCAST_REAL_DATA is set."""

import gzip
import json
from datetime import datetime, time

import cdflib
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

import ringcast
from ringcast import RingcastError
from ringcast.formats.cdf import read_symh

TIMES = pd.date_range("2015-03-02 13:00", periods=2, freq="min", name="time", unit="ns")
FIELD = {"by": [5, np.nan], "bz": [-18, np.nan]}
CDAWEB_COMMENTS = """\
#     *****    GLOBAL ATTRIBUTES    ******
#     TEXT            Vectors are given in GSE and RTN, at local times, in eV
#     LOGICAL_SOURCE  {source}
#  1. Time, beginning of interval
#
"""
HAPI = {
    "HAPI": "3.0",
    "resourceURL": "https://example.org/DSCOVR_H0_MAG",
    "parameters": [
        {"name": "Time", "type": "isotime", "units": "UTC", "fill": None},
        {"name": "spectrum", "type": "double", "size": [2], "units": "Hz"},
        {"name": "B_GSM", "type": "double", "size": [3], "units": "nT", "fill": "-77"},
    ],
}
HAPI_FIELD = {"b": [np.sqrt(353), np.nan], "bx": [2, np.nan], **FIELD}
ACE_LIST = """\
:Data_list: 20150302_ace_mag_1m.txt
# Magnetometer values are in GSM coordinates.
# Source: ACE Satellite - Magnetometer
# YR MO DA  HHMM    Day      Day    S     By      Bz
#---------------------------------------------------
"""
IAGA = """\
 Format                 IAGA-2002                                    |
 Geodetic Latitude      35.0                                         |
DATE       TIME         DOY     DST                                  |
"""
SWMF_ROWS = """
#START
2015 3 2 13 0 0 0  2 5 -18  -400 0 300  4 90000
2015 3 2 13 1 0 0  2 5 -18  -400 0 300  4 90000
"""

# The text, its measurements at TIMES, and where its wind is
TEXTS = {
    "CDAWeb CSV": (
        CDAWEB_COMMENTS.format(source="OMNI_HRO_1MIN")
        + "EPOCH_TIME_yyyy-mm-ddThh:mm:ss.sssZ,BY__GSM_nT,BZ__GSM_nT,FLOW_SPEED__GSE_km/s,"
        "TEMPERATURE_K,SYM/H_INDEX_nT\n"
        "2015-03-02T13:00:00.000Z,5.0,-18.0,450.0,90000.0,-40\n"
        "2015-03-02T13:01:00.000Z,9999.99,9999.99,99999.9,1.00000e+07,-41\n#\n# Key: 3 of 4\n",
        FIELD | {"speed": [450, np.nan], "temperature": [9e4, np.nan], "symh": [-40, -41]},
        "earth",
    ),
    "CDAWeb CSV of hourly OMNI": (
        "TIME_AT_CENTER_OF_HOUR_yyyy-mm-ddThh:mm:ss.sssZ,1AU_IP_MAG_AVG_B_nT,1AU_IP_N_(ION)_Per_cc,"
        "1AU_IP_PLASMA_SPEED_Km/s,1AU_IP_PLASMA_TEMP_Deg_K,1AU_IP_FLOW_PRESSURE_nPa,1-H_DST_nT\n"
        "2015-03-02T13:00:00.000Z,7,4,450,90000,2,-40\n2015-03-02T13:01:00.000Z,7,4,450,90000,2,-41\n",
        {"b": 7, "speed": 450, "density": 4, "temperature": 9e4, "dst": [-40, -41]},
        "earth",
    ),
    "CDAWeb CSV with two tables": (
        CDAWEB_COMMENTS.format(source="AC_H0_SWE")
        + "EPOCH_yyyy-mm-ddThh:mm:ss.sssZ,SW_H_SPEED_km/s,H_TEMP_RADIAL_Kelvin\n"
        "2015-03-02T13:00:00.000Z,450,90000\n#\n#  1. Time\n"
        "EPOCH_yyyy-mm-ddThh:mm:ss.sssZ,BY_(GSM)_(@_y_component_)_nT,BZ_(GSM)_(@_z_component_)_nT\n"
        "2015-03-02T13:00:00.000Z,5,-18\n2015-03-02T13:01:00.000Z,-1.0E+31,-1.0E+31\n",
        FIELD | {"speed": [450, np.nan], "temperature": [9e4, np.nan]},
        "l1",
    ),
    "CDAWeb text": (
        CDAWEB_COMMENTS.format(source="WI_H0_MFI")
        + "EPOCH                    POINTS          BY_(GSM)          BZ_(GSM)\n"
        "                                 (@_y_component_)  (@_z_component_)\n"
        "dd-mm-yyyy hh:mm:ss.ms                         nT                nT\n"
        "02-03-2015 13:00:00.000      20           5.00000          -18.0000\n"
        "02-03-2015 13:01:00.000       0      -1.00000E+31      -1.00000E+31\n",
        FIELD,
        "l1",
    ),
    "ACE list of two days": (
        ACE_LIST
        + "2015 03 02  1300   57083   46800    0     5.0   -18.0\n"
        + ACE_LIST
        + "2015 03 02  1301   57083   46860    3     1.0     1.0\n",
        FIELD,
        "l1",
    ),
    "NOAA plot": (
        "RTSW web plot data\nSource: 0=ACE, 1=DSCOVR\n\n"
        "Timestamp           Source  By-med  By-min  Bz-med  Bz-max\n"
        "2015-03-02 13:00:00      1    5.00    1.00  -18.00    3.00\n"
        "2015-03-02 13:01:00      1  -99999  -99999  -99999  -99999\n",
        FIELD,
        "l1",
    ),
    "HAPI CSV": (
        "".join(f"#{line}\n" for line in json.dumps(HAPI, indent=0).splitlines())
        + "2015-03-02T13:00:00Z,1,1,2,5,-18\n2015-03-02T13:01:00Z,1,1,-77,-77,-77\n",
        HAPI_FIELD,
        "l1",
    ),
    "HAPI JSON": (
        json.dumps(
            HAPI
            | {
                "data": [
                    ["2015-061T13:00Z", [1, 1], [2, 5, -18]],
                    ["2015-061T13:01Z", [1, 1], [-77] * 3],
                ]
            }
        ),
        HAPI_FIELD,
        "l1",
    ),
    "IAGA-2002, joined": (
        IAGA
        + "2015-03-02 13:00:00.000 061       -40.00\n"
        + IAGA
        + "2015-03-02 13:01:00.000 061     99999.00\n",
        {"dst": [-40, np.nan]},
        None,
    ),
    "SWMF": (
        "Made for a test\n" + SWMF_ROWS,
        {"b": np.sqrt(353), "bx": 2, "by": 5, "bz": -18}
        | {"speed": 500, "vx": -400, "density": 4, "temperature": 9e4},
        "earth",
    ),
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_texts(read, name, line_end):
    text, values, place = TEXTS[name]
    table = read(text.replace("\n", line_end))
    expected = pd.DataFrame(values, TIMES, dtype=float)
    pd.testing.assert_frame_equal(table, expected, check_freq=False)
    assert table.attrs["wind_at"] == place


@pytest.mark.parametrize("name", ["ACE list of two days", "IAGA-2002, joined"])
def test_tabs_may_stand_between_the_labels(read, name):
    text = TEXTS[name][0]
    with_tabs = text.replace("DA  HHMM", "DA\tHHMM").replace("TIME  ", "TIME\t")
    pd.testing.assert_frame_equal(read(with_tabs), read(text))


@pytest.mark.parametrize("preamble", ["#COOR\nGSE\n", "The field is in GSE\n"])
def test_swmf_in_gse_is_rotated(read, preamble):
    expected = read("time,by_gse,bz_gse\n2015-03-02 13:00,5,-18\n")["bz"].item()
    assert read(preamble + SWMF_ROWS)["bz"].iloc[0] == expected != -18


def test_swmf_commands(read):
    table = read("#VAR\nrho bz\n\n#TIMEDELAY\n60.0\t\tseconds\n\n#START\n2015 3 2 13 0 0 0 4 -18\n")
    assert table.to_dict("index") == {TIMES[1]: {"bz": -18, "density": 4}}


def write_cdf(path, source, variables):
    """`variables` gives each one's values and attributes. One of times has no attributes."""
    with cdflib.cdfwrite.CDF(path) as file:
        file.write_globalattrs({"Logical_source": {0: source}})
        for name, (values, attributes) in variables.items():
            values = np.asarray(values)
            of_times = file.CDF_EPOCH if values.dtype == float else file.CDF_TIME_TT2000
            spec = {
                "Variable": name,
                "Data_Type": file.CDF_REAL8 if attributes else of_times,
                "Num_Elements": 1,
                "Rec_Vary": True,
                "Dim_Sizes": list(values.shape[1:]),
            }
            file.write_var(spec, {"DEPEND_0": "Epoch"} | attributes if attributes else {}, values)
    return path


def epochs(times):
    parts = [[*stamp.timetuple()[:6], 0] for stamp in times]
    return np.atleast_1d(cdflib.cdfepoch.compute_epoch(parts)).astype(float)


def test_winds_plasma_has_components_and_a_thermal_speed(tmp_path):
    variables = {
        "Epoch": (epochs(TIMES), {}),
        "V_GSE": ([[-400.0, 0, 300]] * 2, {"UNITS": "km/s"}),
        "V_GSE_p": ([[500.0, 1, 2]] * 2, {"CATDESC": "Velocity in GSE, polar"}),
        "THERMAL_SPD": ([40.0, -1e31], {"UNITS": "km/s"}),
    }
    table = ringcast.read(write_cdf(tmp_path / "wind.cdf", "wi_k0_swe", variables))
    assert table.iloc[0, 1:].to_dict() == pytest.approx(
        {"speed": 500, "vx": -400, "temperature": 96_918}, rel=1e-5
    )
    assert table["temperature"].isna()[1] and table.attrs["wind_at"] == "l1"


def test_winds_field_is_read_at_one_of_its_cadences(tmp_path):
    variables = {
        "Epoch1": (epochs(TIMES[:1] + pd.Timedelta(minutes=30)), {}),
        "B1GSM": ([[1.0, 1, 1]], {"DEPEND_0": "Epoch1"}),
        "Epoch": (epochs(TIMES), {}),
        "BGSM": ([[2.0, 5, -18]] * 2, {"UNITS": "nT"}),
        "BF1": ([19.0, 19.0], {"UNITS": "nT"}),
    }
    table = ringcast.read(write_cdf(tmp_path / "wind.cdf", "wi_h0_mfi", variables))
    assert table[["b", "bz"]].to_numpy().tolist() == [[19, -18]] * 2
    assert "'Epoch1' are not used" in table.attrs["notes"][0]


def test_hourly_omni_spans_half_a_year(tmp_path):
    times = pd.DatetimeIndex(["2015-01-01", "2015-06-30 23:00"])
    variables = {
        "Epoch": (epochs(times), {}),
        "ABS_B": ([7.0, 7.0], {"UNITS": "nT"}),
        "F": ([6.0, 6.0], {"UNITS": "nT"}),
        "T": ([9e4, 9e4], {"UNITS": "Deg K"}),
        "N": ([4.0, 4.0], {"UNITS": "Per cc"}),
        "DST": ([-40.0, -41.0], {"UNITS": "nT"}),
    }
    path = write_cdf(tmp_path / "omni2_h0_mrg1hr_20150101_v01.cdf", "omni2_h0_mrg1hr", variables)
    table = ringcast.read(path)
    assert table.iloc[1].tolist() == [times[1], 7, 4, 9e4, -41]
    assert table.attrs["wind_at"] == "earth"
    with pytest.raises(RingcastError, match="far from.*date"):
        ringcast.read(path.rename(tmp_path / "omni2_h0_mrg1hr_20180101_v01.cdf"))


@pytest.mark.parametrize("fill", [-1e31, 0.0, np.nan, np.iinfo(np.int64).min])
def test_a_record_whose_epoch_is_a_fill_is_dropped(tmp_path, fill):
    stamps = epochs(TIMES)
    if not isinstance(fill, float):
        stamps = cdflib.cdfepoch.compute_tt2000(
            [[*stamp.timetuple()[:6], 0, 0, 0] for stamp in TIMES]
        )
    variables = {
        "Epoch": ([stamps[0], fill, stamps[1]], {}),
        "SYM_H": ([-40.0, -99.0, -41.0], {"UNITS": "nT"}),
    }
    path = write_cdf(tmp_path / "omni_hro_5min_20150301_v01.cdf", "omni_hro_5min", variables)
    expected = dict(zip(TIMES, [-40, -41], strict=True))
    assert ringcast.read(path).set_index("time")["symh"].to_dict() == expected
    assert read_symh(path)["symh"].to_dict() == expected


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_dscovr_netcdf(read, tmp_path, form):
    milliseconds = (TIMES - pd.Timestamp("1970")).total_seconds().to_numpy() * 1000
    about = {"units": "nT", "missing_value": -99999.0}
    variables = {
        "time": ("time", milliseconds, {"units": "milliseconds since 1970-01-01T00:00:00Z"}),
        "bt": ("time", [19.0, 19.0], about),
        "by_gsm": ("time", [5.0, -99999.0], about),
        "bz_gsm": ("time", [-18.0, 3.0], about),
        "overall_quality": ("time", np.int8([0, 2])),
        "fill_flag": ("time", np.int8([1, 1])),
    }
    dataset = xr.Dataset(variables, attrs={"title": "DSCOVR Magnetometer"})
    dataset.to_netcdf(tmp_path / "field.nc", format=form)
    content = (tmp_path / "field.nc").read_bytes()
    table = read(gzip.compress(content))
    expected = pd.DataFrame({"b": [19, np.nan], **FIELD}, TIMES)
    pd.testing.assert_frame_equal(table, expected, check_freq=False)
    assert table.attrs["wind_at"] == "l1"
    with pytest.raises(RingcastError, match="data.*whole netCDF"):
        read(content[:-20])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_with_a_title_and_a_sheet_of_notes(tmp_path):
    rows = [
        ["The storm of March"],
        [],
        [None, "Date", "Time", "By", "Bz"],
        [None, None, "UTC", "nT", "nT"],
        [None, datetime(2015, 3, 17), time(0, 0), 20, 0],
        [None, datetime(2015, 3, 17), time(0, 59, 59, 999_000), "#N/A", 0.5],
    ]
    path = workbook(tmp_path / "wind.xlsx", notes=[["The field is in GSE"]], wind=rows)
    table = ringcast.read(path)
    assert table["time"].tolist() == list(pd.date_range("2015-03-17", periods=2, freq="h"))
    assert 5.5 < table["bz"][0] < 11.5 and np.isnan(table["bz"][1])


def test_a_workbook_with_the_solar_wind_and_the_index_apart(tmp_path):
    wind = [["time", "bz"], [datetime(2015, 3, 17), -18]]
    index = [["time", "Dst"], [datetime(2015, 3, 17), -90]]
    table = ringcast.read(workbook(tmp_path / "both.xlsx", wind=wind, index=index))
    assert table.iloc[:, 1:].to_dict("records") == [{"bz": -18, "dst": -90}]
    wind.append([datetime(2015, 3, 18), "high"])
    with pytest.raises(RingcastError, match="both.xlsx, sheet 'wind', row 3: 'high'"):
        ringcast.read(workbook(tmp_path / "both.xlsx", wind=wind, index=index))


# The file; where its wind is; its rows; one time, and what the file's own text has at that time
REAL = [
    ("*ace_mag_1m.txt", "l1", 1440, "2023-10-13 00:02", {"b": 9.2, "by": -8.8, "bz": 2.6}),
    ("*ace_swepam_1m.txt", "l1", 1440, "2023-10-13 00:00", {"speed": 319.2, "temperature": 28400}),
    ("*ace_swepam_1m.txt", "l1", 1440, "2023-10-13 00:01", {"speed": np.nan}),  # its status is 1
    ("cdaweb_AC_H0_MFI.txt", "l1", 2937, "2018-08-25 00:00:04", {"by": -4.181, "bz": 2.236}),
    ("cdaweb_AC_H0_SWE.csv", "l1", 2999, "2019-01-01 00:00:53", {"density": np.nan}),
    ("cdaweb_OMNI*", "earth", 1499, "2019-01-01 00:03", {"density": 5.43}),
    ("hapi_*", "l1", 48, "1997-09-02 00:00", {"b": 2.658, "by": -1.622, "bz": -1.944}),
    ("kyoto_iaga*", None, 1440, "2003-11-20 23:59", {"symh": -306}),
    ("omni_hourly*", None, 399, "2021-01-01 15:00", {"by": -2.5, "bz": 1.6, "dst": -2}),
    ("rtsw_plot*", "l1", 186, "2021-01-31 12:00", {"bz": 1.43, "speed": 314.6, "density": 11.59}),
    ("swmf_L1*", "l1", None, "2001-08-30 19:01", {"bz": 3.623, "density": 3.694}),
    ("asc_ACE_MAG*", "l1", None, "2017-09-06 00:00:16.741", {"bx": -3.153}),
    ("asc_ACE_SWE*", "l1", None, "2017-09-06 00:00:07", {"vx": -463.99, "temperature": 61547}),
    ("asc_ACE_SWE*", "l1", None, "2017-09-06 00:02:15", {"speed": np.nan, "density": np.nan}),
    ("QinD*", "earth", 24, "2012-09-02 23:00", {"bz": -7.7, "density": 10.3, "dst": -45}),
    ("swmf_IMF*", "earth", None, "2015-03-16 01:02:41.448", {"bz": 0.82, "temperature": 55684.4}),
]


@pytest.mark.parametrize("pattern, place, rows, stamp, values", REAL)
def test_real_texts(real, pattern, place, rows, stamp, values):
    table = ringcast.read(real.glob(f"samples/agencies/{pattern}")).set_index("time")
    assert table.attrs["wind_at"] == place and rows in (None, len(table))
    found = table.loc[pd.Timestamp(stamp), list(values)].to_dict()
    assert found == pytest.approx(values, nan_ok=True)


def test_real_dscovr_plasma(real):
    path = next(real.glob("samples/agencies/oe_f1m*"))
    table = ringcast.read(path)
    with xr.open_dataset(path) as dataset:
        good = dataset.where(dataset["overall_quality"] == 0)
        np.testing.assert_equal(table["time"].to_numpy(), dataset["time"].to_numpy())
        np.testing.assert_equal(table["density"].to_numpy(), good["proton_density"].to_numpy())
        np.testing.assert_equal(table["vx"].to_numpy(), good["proton_vx_gsm"].to_numpy())


def test_real_wind_plasma(real):
    path = real / "samples/agencies/wi_h1s_swe_20240510.cdf"
    first = ringcast.read(path).iloc[0]
    cdf = cdflib.CDF(path)
    velocity = [cdf.varget(f"Proton_V{axis}_moment")[0] for axis in "XYZ"]
    thermal_speed = 1e3 * float(cdf.varget("Proton_W_moment")[0])
    proton_mass, boltzmann = 1.67262e-27, 1.380649e-23
    assert first["speed"] == pytest.approx(np.linalg.norm(velocity))
    assert first["temperature"] == pytest.approx(
        proton_mass * thermal_speed**2 / (2 * boltzmann), rel=1e-5
    )
