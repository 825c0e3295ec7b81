"""What the headline, the alerts and latest.json say through a storm."""

import re

import pandas as pd
import pytest

from ringcast.forecasting.display import percent
from ringcast.watch.alert_rule import AlertRule
from watching import CALM, HOUR, STORM


@pytest.mark.slow
def test_the_summary_through_a_storm(rig):
    rig.round(CALM)
    calm = rig.latest()
    assert (calm["state"], calm["title"], calm["likely"]) == ("quiet", "No storm", None)

    rig.round(STORM - HOUR)
    onset = rig.latest()
    likely = onset["likely"]
    leads = onset["forecasts"]["dst"]["leads"]
    cumulative = pd.Series({lead["valid"]: lead["chances_by_then"]["-100"] for lead in leads})
    assert onset["last_dst"] > -100 and onset["state"] == "intense"
    assert (likely["level"], likely["probability_by_then"]) == (-100, cumulative.iloc[-1])
    assert likely["from"] == cumulative[cumulative >= 0.5].index[0]
    assert onset["summary"].startswith("Intense storm likely")
    assert re.search(f"{percent(cumulative.iloc[-1])} chance.* -100 nT", onset["summary"])
    (alert,) = onset["alerts"]
    assert alert["chance"] == cumulative.iloc[-1] and alert["message"].endswith(onset["summary"])
    assert onset["alert_in_force"]["id"] == alert["id"]

    rig.round(STORM + 6 * HOUR)
    assert rig.latest()["summary"].startswith("Intense storm now")

    rig.round(STORM + 22 * HOUR)
    ebb = rig.latest()
    ending = ebb["alerts"][0]
    assert (ebb["state"], ending["kind"], ebb["alert_in_force"]) == ("moderate", "all_clear", None)
    assert (
        "All clear" not in ending["message"] and "Moderate storm likely again" in ending["message"]
    )


@pytest.mark.slow
def test_an_alert_at_a_level_of_the_users_own_is_never_under_a_green_headline(rig):
    rig.start(rule=AlertRule(threshold=-5, probability=0.05))
    rig.round(CALM)
    latest = rig.latest()
    assert latest["alerts"][0]["level"] == latest["threshold"] == -5
    assert latest["state"] == "possible" and "level of -5 nT" in latest["title"]
