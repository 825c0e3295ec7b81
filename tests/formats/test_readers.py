import gzip
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ringcast
from ringcast.errors import RingcastError
from ringcast.formats.cdf import FIELD
from ringcast.formats.cme import read_cmes
from ringcast.formats.forecast_table import read_entry
from ringcast.formats.published import read_published
from ringcast.simulate.wind_files import write_cdf
from ringcast.storms.catalogue import read_catalogue
from test_agency_formats import TEXTS
from test_typed_tables import ONE_ROW, TYPED

TABLE = pd.DataFrame(
    {
        "bz": [-5.25, np.nan, 3.5],
        "speed": [412.5, 999.9, 430.0],
        "temperature": [146775.0, 99999.0, np.nan],
        "dst": [-12.0, -30.0, -41.0],
    },
    pd.date_range("2003-11-13 23:00", periods=3, freq="h", name="time", unit="ns"),
)
CSV = TABLE.to_csv()
SAVED = {
    "utf-16 with tabs": TABLE.to_csv(sep="\t").encode("utf-16"),
    "German spreadsheet": (
        "Messwerte für November;;;;\r\n\r\n"
        + TABLE.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")
    ).encode("cp1252"),
    "quoted decimal commas": TABLE.to_csv(decimal=",").encode("utf-8-sig"),
    "American dates": TABLE.to_csv(date_format="%m/%d/%Y %I:%M %p").encode(),
    "month names": TABLE.to_csv(date_format="%d %b %Y %H:%M").encode(),
    "a zone": TABLE.tz_localize("UTC").tz_convert("Asia/Kolkata").to_csv().encode(),
    "usual names": CSV.replace(
        "time,bz,speed,temperature,dst",
        'Timestamp (UTC),"BZ, nT (GSM)",Vsw [km/s],Proton_Temp_K,DST-index',
    ).encode(),
    "unsorted with blanks": (TABLE[::-1].to_csv() + "\n,,,,\n# the end\n").encode(),
    "fills": TABLE.fillna({"bz": 9999.99, "temperature": 9999999}).to_csv().encode(),
    "words for nothing": TABLE.to_csv(na_rep="N/A").replace("-5", "−5").encode(),
    "thousands": CSV.replace("146775.0", '"146,775"').replace("99999.0", '"99,999"').encode(),
    "thousands by spaces": CSV.replace("146775.0", "146\xa0775").encode(),
    "a line of units": CSV.replace("dst\n", "dst\nUTC,nT,km/s,K,nT\n").encode(),
    "units, but none for time": CSV.replace("dst\n", "dst\n,nT,km/s,K,nT\n").encode(),
    "date and time apart": CSV.replace("time", "date,time").replace(" ", ",").encode(),
    "year and day": TABLE.assign(year=2003, doy=TABLE.index.day_of_year, hour=TABLE.index.hour)
    .to_csv(index=False)
    .encode(),
    "spaces": TABLE.to_csv(na_rep="nan").replace(",", "  ").encode(),
    "gzip": gzip.compress(CSV.encode()),
    "parquet": TABLE.to_parquet(),
    "json objects": TABLE.reset_index().to_json(orient="records", date_format="iso").encode(),
}
LISTING = (
    "Selected parameters:\n 1 BZ, nT (GSM)\n 2 Dst-index, nT\n\nYEAR DOY HR    1     2\n2003 317 "
    "23  -5.2   -12\n2003 318  0 999.9   -30\n"
)
WDC = "DST0311*20  X220  -1" + " -10" * 23 + "9999" + " -10\n"
NOAA = [
    {
        "time_tag": "2024-04-24T23:35:00",
        "active": active,
        "bz_gsm": bz,
        "bz_gse": 9,
        "overall_quality": quality,
    }
    for active, bz, quality in ((True, 1.5, 0), (False, 7, 0), (True, 8, 2))
]
OMNI2 = " ".join(["2003", "317", "23"] + ["5.0"] * 19 + ["50000", "5", "400"] + ["1"] * 30) + "\n"
HIGH_RESOLUTION = (
    " ".join(
        ["2003", "317", "23", "5"]
        + ["5.0"] * 17
        + ["400", "-400", "0", "0", "5", "50000"]
        + ["-7"] * 19
    )
    + "\n"
)


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(read, form):
    pd.testing.assert_frame_equal(read(SAVED[form]), TABLE, check_freq=False)


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "is empty"),
        ("time,bz\n", "no measurements"),
        ("time,bz\n01/02/2003 00:00,1\n", "line 2: .*day or the month"),
        ("2003-11-13 23:00,1,400\n", "Label the columns"),
        ("time,bz,speed\n2003-11-13,1,412000\n", "speed is typically .* not plausible in km/s"),
        ("time,bz\n2003-11-13,5e-9\n", "not plausible in nT"),
        ("time,T (degF)\n2003-11-13,9\n", "'degf' is not understood"),
        ("time,bz\n2003-11-13,1\n2003-11-14,high\n", "line 3: 'high' under 'bz'"),
        ("time,bz\n2003-11-13,1\n2203-11-14,1\n", "line 3: .*stray date"),
        ("time,bz\n37938.5,1\n", "several kinds of time"),
        ("time,bz\n2003-11-13,1,5\n", "more cells than the header"),
        ("time,bz,Bz_GSM\n2003-11-13,1,2\n", "both 'bz' and 'Bz_GSM'"),
        ('[["time_tag","dst"],["2022-07-14', "not whole JSON"),
        (b"\xd0\xcf\x11\xe0....", "not a whole workbook"),
    ],
)
def test_what_is_ambiguous_is_named(read, content, cause):
    with pytest.raises(RingcastError, match=f"data.*{cause}"):
        read(content)


def test_hints_settle_it(read):
    table = read(
        "when,north\n01/02/2003 00:00,1\n", columns={"When": "time", "north": "bz"}, day_first=True
    )
    assert table["bz"].to_dict() == {pd.Timestamp("2003-02-01"): 1}


def test_fixed_formats(read, tmp_path):
    assert read(WDC)["dst"].dropna().tolist() == [-110] * 23
    noaa = read(json.dumps(NOAA))
    assert noaa["bz"].tolist() == [1.5] and noaa.attrs["wind_at"] == "l1"
    omni = read(OMNI2)
    assert omni.loc["2003-11-13 23:00", ["speed", "temperature"]].tolist() == [400, 50000]
    assert omni.attrs["wind_at"] == "earth"
    minute = read(HIGH_RESOLUTION).loc["2003-11-13 23:05"]
    assert minute[["vx", "density", "symh"]].tolist() == [-400, 5, -7]
    with_header = read(LISTING)
    np.testing.assert_equal(with_header[["bz", "dst"]].to_numpy(), [[-5.2, -12], [np.nan, -30]])
    (tmp_path / "data.fmt").write_text(
        "FORMAT OF THE SUBSETTED FILE\n 1 YEAR  I4\n 2 DOY  I4\n 3 Hour  I3\n 4 BZ, nT (GSM) "
        " F6.1\n 5 Dst-index, nT  I6\n"
    )
    pd.testing.assert_frame_equal(read(LISTING[LISTING.index("2003") :]), with_header)


def test_cmes(tmp_path):
    (tmp_path / "cmes").write_text(
        "Date\n2003/10/28  11:30:05   Halo    360   2459*  ---\n2003/10/29  01:00:00    90   "
        ">150    700\n2003/10/29  02:00:00    90   40   ----\n"
    )
    np.testing.assert_equal(
        read_cmes(tmp_path / "cmes").to_numpy(), [[2459, np.nan], [np.nan, 700], [np.nan, np.nan]]
    )


def test_a_cme_in_an_impossible_year_is_left_out(tmp_path):
    (tmp_path / "cmes").write_text(
        "9003/10/28  11:30:05   Halo    360   900\n2003/10/28  11:30:05   Halo    360   2459\n"
    )
    assert read_cmes(tmp_path / "cmes")["halo_speed"].tolist() == [2459]


@pytest.mark.parametrize("time", ["2003-11-14 00:" + "9" * 44, "31 Dec 9999 23:00 -05:00"])
def test_a_time_that_overflows_is_not_a_date(tmp_path, time):
    (tmp_path / "wind.csv").write_text(f"time,bz\n{time},-5\n")
    with pytest.raises(RingcastError, match="wind.csv, line 2: .* is not a date"):
        measurements(tmp_path / "wind.csv")


def measurements(path):
    return ringcast.read(path)


SEEDS = [
    *((measurements, text.encode()) for text, _, _ in TEXTS.values()),
    *((measurements, text.encode()) for text in ONE_ROW[::4]),
    *((measurements, content) for content in SAVED.values()),
    *((measurements, path.read_bytes()) for path in sorted(TYPED.glob("[jk]*"))),
    *(
        (measurements, text.encode())
        for text in (
            LISTING,
            WDC,
            json.dumps(NOAA),
            OMNI2 * 2,
            HIGH_RESOLUTION * 2,
            '[["time_tag","dst"],["2022-07-14 02:00:00","2"]]',
        )
    ),
    (read_catalogue, b"storm,start,end,role\n1,2003-11-13T01:00,13 Dec 2003,test\n"),
    (read_entry, b"time,lead_minutes,forecast,q05,q95\n2003-11-13 01:00,60,-5,-9,1\n"),
    (
        read_published,
        b"# note\nlabel\tcounterpart\tlead_minutes\tstorm\tmetric\tvalue\nA\ta\t60\t\trmse\t1.5\n",
    ),
    (read_cmes, b"2003/10/28  11:30:05   Halo    360   2459\n"),
]
PIECES = st.binary(max_size=3) | st.sampled_from(
    [
        b"",
        b"\n",
        b",",
        b'"',
        b" ",
        b"-",
        b"9999999999999999999999",
        b"inf",
        b"null",
        b"[]",
        b"1e999",
        b"0",
    ]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), PIECES), min_size=1, max_size=3)


def ends_well(reader, path, content, edits):
    for place, length, piece in edits:
        at = int(place * len(content))
        content = content[:at] + piece + content[at + length :]
    path.write_bytes(content)
    try:
        return reader(path) is not None
    except RingcastError as error:
        return path.name in str(error)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("reader, content", SEEDS, ids=range(len(SEEDS)))
@given(edits=EDITS)
def test_damaged_files_give_a_result_or_a_clear_error(tmp_path, reader, content, edits):
    assert ends_well(reader, tmp_path / "damaged", content, edits)


@given(share=st.floats(0.01, 0.99))
def test_a_cdf_cut_anywhere_is_refused(tmp_path, five_minutes, share):
    write_cdf(tmp_path / "whole.cdf", five_minutes[:50], FIELD)
    content = (tmp_path / "whole.cdf").read_bytes()
    (tmp_path / "cut.cdf").write_bytes(content[: int(share * len(content))])
    with pytest.raises(RingcastError, match="cut.cdf"):
        measurements(tmp_path / "cut.cdf")


def test_published_scores_from_a_spreadsheet(tmp_path):
    path = tmp_path / "published.csv"
    path.write_text("Label;Counterpart;Lead_minutes;Storm;Metric;Value\nA;gbm;60,0;26;RMSE;5,5\n")
    assert read_published(path).iloc[0].tolist() == ["A", "gbm", 60, "26", "rmse", 5.5]
