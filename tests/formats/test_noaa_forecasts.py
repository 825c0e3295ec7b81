"""NOAA's three-day forecasts of Kp, as an entry."""

import shutil

import pandas as pd
import pytest

from ringcast.errors import RingcastError
from ringcast.formats.forecast_table import read_entry

DAY = pd.Timedelta(days=1)


def bulletin(issued, peaks=(5.33, 3, 4.67)):
    """Make up a bulletin in NOAA's layout. Each day peaks in its last block."""
    issued = pd.Timestamp(issued)
    days = [issued + ahead * DAY for ahead in (1, 2, 3)]
    lines = [
        ":Product: NOAA 3-day Geomagnetic Forecasts",
        f":Issued: {issued:%Y %b %d %H%M} UTC",
        "Minor storm           30/10/05",
        "Moderate storm        10/01/01",
        "Strong-Extreme storm  05/01/01",
        f"NOAA Kp index forecast {days[0]:%d %b} - {days[2]:%d %b}",
        "    ".join(f"{day:%b %d}" for day in days),
    ]
    for hour in range(0, 24, 3):
        values = peaks if hour == 21 else (1, 1, 1)
        lines.append(f"{hour:02}-{(hour + 3) % 24:02}UT" + "".join(f"{kp:10.2f}" for kp in values))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("day", ["2023-06-10", "2023-12-30", "2023-12-31", "2024-02-28"])
def test_a_bulletin_gives_each_days_peak_and_the_probability_of_each_level(tmp_path, day):
    (tmp_path / "saved.txt").write_text(bulletin(f"{day} 22:05"))
    entry = read_entry(tmp_path / "saved.txt")
    assert (entry["time"] == pd.Timestamp(f"{day} 22:00")).all()
    assert entry["lead_minutes"].tolist() == [1440, 2880, 4320]
    assert entry["forecast"].tolist() == [5.33, 3, 4.67]
    levels = entry[["probability_g1", "probability_g2", "probability_g3"]]
    assert levels.iloc[0].tolist() == pytest.approx([0.45, 0.15, 0.05])


def test_a_folder_a_zip_and_one_joined_file_agree_and_a_correction_wins(tmp_path):
    texts = [bulletin("2023-06-10 22:00"), bulletin("2023-06-11 22:00")]
    texts.append(bulletin("2023-06-11 22:40", (7, 7, 7)))
    (tmp_path / "saved").mkdir()
    for number, text in enumerate(reversed(texts)):
        (tmp_path / f"saved/{number}.txt").write_text(text)
    (tmp_path / "joined.txt").write_text("".join(texts))
    shutil.make_archive(tmp_path / "packed", "zip", tmp_path / "saved")
    for name in ("saved", "joined.txt", "packed.zip"):
        assert read_entry(tmp_path / name)["forecast"].tolist() == [5.33, 3, 4.67, 7, 7, 7]


@pytest.mark.parametrize(
    "text, cause",
    [
        (bulletin("2023-06-10 22:00")[:-30], "not a whole copy"),
        (bulletin("2023-06-10 22:00").replace("Jun 10", "Jun 31"), "date that cannot be read"),
        ("issued,start,kp\n2023-06-10 22:00,2023-06-11 00:00,47\n", "Kp runs from 0 to 9"),
        ("issued,start,kp\n2023-06-10 22:00,2023-06-11 00:00,4\n", "all eight blocks"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, cause):
    (tmp_path / "noaa.txt").write_text(text)
    with pytest.raises(RingcastError, match=f"noaa.txt.*{cause}"):
        read_entry(tmp_path / "noaa.txt")


def test_an_empty_cell_costs_only_its_day(tmp_path):
    starts = pd.date_range("2023-06-11", periods=24, freq="3h")
    table = pd.DataFrame({"issued": "2023-06-10 22:00", "start": starts, "kp": [None, *[3] * 23]})
    table.to_csv(tmp_path / "noaa.csv", index=False)
    entry = read_entry(tmp_path / "noaa.csv")
    assert entry["lead_minutes"].tolist() == [2880, 4320] and set(entry["time"].dt.hour) == {22}


def test_a_real_bulletin_agrees_with_the_table(real):
    saved = read_entry(real / "samples/agencies/noaa_geomag_forecast.txt")
    table = read_entry(real / "published/noaa_kp_forecasts.csv.gz")
    rows = table[table["time"] == saved["time"][0]]
    assert rows["forecast"].tolist() == saved["forecast"].tolist() == [3, 2.67, 1.67]
