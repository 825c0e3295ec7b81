"""The table of targets, and the scales of Kp."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ringcast
from ringcast.series.kp_scales import with_g_level_and_ap
from ringcast.storms.finding import detect_storms
from ringcast.targets import AE, DST, HP30, KNOWN, KP, find_target


@pytest.mark.parametrize(
    "kp, g_level, ap",
    [
        (0, 0, 0),
        (4.33, 0, 32),
        (4.49, 0, 32),
        (4.51, 1, 39),
        (4.67, 1, 39),
        (5.33, 1, 56),
        (5.667, 2, 67),
        (7, 3, 132),
        (7.7, 4, 179),
        (8.67, 4, 300),
        (9, 5, 400),
    ],
)
def test_the_g_level_and_ap_are_those_of_noaas_and_bartels_tables(kp, g_level, ap):
    row = with_g_level_and_ap(pd.DataFrame({"forecast": [kp]})).iloc[0]
    assert (row["g_level"], row["ap"]) == (g_level, ap)


@pytest.mark.parametrize(
    "target, level, values, reached",
    [
        (DST, -100, [-101, -100, -99, np.nan], [True, True, False, False]),
        (AE, 1000, [1001, 1000, 999, np.nan], [True, True, False, False]),
        (KP, 5, [5, 4.667, 4.7, 4.33], [True, True, True, False]),
        (KP, 5.33, [5.333, 5.3, 5], [True, True, False]),
        (HP30, 9, [11.333, 8.667, 8.333], [True, True, False]),
    ],
)
def test_a_level_is_reached_in_the_stormy_direction(target, level, values, reached):
    assert target.reaches(np.array(values), level).tolist() == reached


@pytest.mark.parametrize("target", [*KNOWN.values(), replace(AE, key="gic", unit="A")])
def test_a_target_and_its_levels_survive_as_text(target):
    assert find_target(target.text) == target
    for level in target.levels.values():
        assert target.level_of(target.level_column(level)) == level


def test_a_storm_of_kp_is_found_at_its_highest_value():
    kp = pd.Series(1.0, pd.date_range("2001-01-01", "2001-01-20", freq="h"))
    kp["2001-01-05 06:00":"2001-01-05 08:00"] = 4.33
    kp["2001-01-12 03:00":"2001-01-12 05:00"] = 4.67
    (storm,) = detect_storms(kp, KP, 5)
    assert (str(storm.start), str(storm.end)) == ("2001-01-11 02:00:00", "2001-01-13 06:00:00")


def test_a_table_of_kp_is_scored_upwards_even_after_a_csv(tmp_path):
    table = pd.DataFrame(
        {
            "time": pd.date_range("2001-01-01", periods=4, freq="3h"),
            "lead_minutes": 0,
            "observed": [1, 4.33, 4.67, 8],
            "probability": [0, 0.5, 0.5, 1],
            "alarm": [0, 0, 1, 1],
            "threshold": 5,
            "target": "kp",
        }
    )
    table.to_csv(tmp_path / "kp.csv", index=False)
    scores = ringcast.score(pd.read_csv(tmp_path / "kp.csv"))
    pooled = scores.query("scope == 'pooled'").set_index("metric")["value"]
    assert (pooled["brier"], pooled["tss"]) == (0.125, 1)
