"""A column is taken by itself only if every part of its label is understood."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ringcast
from ringcast import RingcastError
from ringcast.formats.meaning.vocabulary import KNOWN_WORDS
from test_typed_tables import TYPED, typed


def one_row(read, **cells):
    text = f"time;{';'.join(cells)}\n2015-03-17 13:00;{';'.join(map(str, cells.values()))}\n"
    return read(text)


@pytest.mark.parametrize(
    "name, labels",
    [
        ("bz", "ace_bz|Bz (ACE MAG)|Bz (1-min avg)|Bz (northward positive)|Bz (shifted to Earth)"),
        ("bz", "1AU_IP_BZ,_GSM_nT|BZ_GSM1800|$B_z$ [nT]|Bz-med|Bz/nT|Bz (DSCOVR, level 2)"),
        ("dst", "dst_observed|Dst (WDC Kyoto, provisional)|1-H_DST_nT|Dst (hourly)|DST1800"),
        ("density", "P+_DENSITY_cm^{-3}|N (ACE/SWEPAM)|Proton_Np_nonlin|n_p (cm$^{-3}$)"),
        ("kp", "Kp index|Planetary K index|Kp (3-hour)|Kp (GFZ 2010)"),
    ],
)
def test_labels_that_are_understood(read, name, labels):
    for label in labels.split("|"):
        assert one_row(read, **{label: 7}).iloc[0].to_dict() == {name: 7}, label


@pytest.mark.parametrize(
    "name, label",
    [
        *(("bz", each) for each in ("bz_30min", "Bz (rectified)", "Bz (smoothed)", "bz_shifted")),
        *(("bz", each) for each in ("Bz (south positive)", "Bz+", "Bz-", "Bz (t+1)")),
        *(("dst", each) for each in ("dst_6h", "dst_1h", "dst_24h_mean", "Dst (next hour)")),
        *(("dst", each) for each in ("Dst (pressure removed)", "Dst*", "Dst (ACE)")),
        ("dst", "Dst (shifted)"),
        ("density", "n_obs"),
        ("kp", "Kp (forecast)"),
    ],
)
def test_any_other_is_unused_until_it_is_named(read, name, label):
    table = one_row(read, by=1, **{label: 7})
    (note,) = table.attrs["notes"]
    assert list(table) == ["by"] and label in note and f"{{{label!r}: {name!r}}}" in note
    named = read(f"time;{label}\n2015-03-17 13:00;7\n", columns={label: name})
    assert named[name].tolist() == [7]


@pytest.mark.parametrize("label", ["-Bz", "|Bz|", "Bz^2", "ΔDst", "predicted_dst", "log(n)"])
def test_what_stands_before_the_name_counts_too(read, label):
    assert list(one_row(read, by=1, **{label: 7})) == ["by"]


@given(
    word=st.text("aeiouxqj", min_size=4, max_size=9).filter(lambda word: word not in KNOWN_WORDS),
    form=st.sampled_from(["Dst ({})", "dst_{}", "{} Dst", "Dst [nT, {}]", "Dst (nT) (Kyoto {})"]),
)
def test_no_unknown_word_is_passed_over(read, word, form):
    assert list(one_row(read, by=1, **{form.format(word): -40})) == ["by"]


@pytest.mark.parametrize(
    "best, other",
    [("dst", "Dst-index"), ("speed", "V"), ("ace_bz", "bz_30min"), ("Density (n/cc)", "n")],
)
def test_the_more_exact_label_wins_in_any_order(read, best, other):
    value = 400 if best == "speed" else 4
    for cells in ({best: value, other: 2 * value}, {other: 2 * value, best: value}):
        assert one_row(read, **cells).iloc[0].tolist() == [value]


@pytest.mark.parametrize("name", ["lagged_column_wins.csv", "exact_label_and_a_mean.csv"])
def test_a_lag_or_a_mean_beside_the_index(name):
    table = typed(name)
    assert table["dst"].iloc[0] == -10 and not table.attrs["notes"]


def test_a_forecast_names_the_column_that_it_needs():
    path = TYPED / "remarks_that_change_the_meaning.csv"
    assert list(ringcast.read(path)) == ["time", "speed"]
    with pytest.raises(RingcastError, match=r"\{'Bz \(south positive\)': 'bz'\}"):
        ringcast.forecast(path, "dst")


def test_a_forecast_without_the_index_says_how_to_name_it(hourly):
    data = hourly[:100].rename(columns={"dst": "Dst (next hour)"})
    notes = " ".join(ringcast.forecast(data, "dst").attrs["notes"])
    assert "{'Dst (next hour)': 'dst'}" in notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("title", ["", "# Messwerte für März\n", "ÉVÉNEMENT ±±±\n"])
def test_a_unit_survives_each_encoding(read, encoding, title):
    minus = "-" if encoding == "cp1252" else "−"
    text = f"{title}time;Bz (µT)\n2015-03-17;{minus}0,018\n"
    assert read(text.encode(encoding))["bz"].to_dict() == {pd.Timestamp("2015-03-17"): -18}
