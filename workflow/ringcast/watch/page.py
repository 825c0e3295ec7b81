"""Writing the watcher's index.html and latest.json."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ringcast.feed.clock import stamp
from ringcast.forecasting.display import percent
from ringcast.forecasting.request import utc_now
from ringcast.forecasting.warnings import beyond_training
from ringcast.storage.files import write_json, write_text
from ringcast.targets import TARGETS
from ringcast.watch.arrivals import day_and_time
from ringcast.watch.charts import index_charts, kp_chart, wind_charts
from ringcast.watch.kp_summary import STATES, KpSummary, g_level
from ringcast.watch.summary import LIKELY, POSSIBLE, Summary, storm_class
from ringcast.watch.track_record import OUTLOOK_PERIOD, PERIOD
from ringcast.watch.watched_models import STORM_LEVELS, WATCHED

PAGE = "index.html"
LATEST = "latest.json"
LATEST_VERSION = 1
INPUT_NAMES = {"bz": "IMF", "speed": "Speed", "density": "Density", "dst": "Dst"}
UNDELIVERED = "An alert could not be delivered. Its recipients have not been warned."
URGENCY = ["quiet", "unknown", "possible", "moderate", "intense", "extreme"]  # of the states
REFRESH = timedelta(seconds=30)
DEMO_REFRESH = timedelta(seconds=2)
DEMO_ROUND_TAKES_AT_MOST = timedelta(seconds=8)


@dataclass(frozen=True)
class Pace:
    """The timing of a demo, whose clock is not the browser's."""

    pause: timedelta  # from one round to the next
    end: pd.Timestamp  # the simulated time of its last round


def publish(
    folder: Path,
    summary: Summary,
    kp: KpSummary,
    alerts: list[dict[str, Any]],
    in_force: dict[str, dict[str, Any]],
    pace: Pace | None,
) -> None:
    """Write the page and latest.json. Each is replaced whole, or not at all."""
    snapshot = summary.snapshot
    is_finished = pace is not None and snapshot.now >= pace.end
    is_stuck = any(alert["undelivered"] for alert in alerts)
    warnings = [UNDELIVERED, *snapshot.warnings] if is_stuck else snapshot.warnings
    page = _template().render(
        snapshot=snapshot,
        summary=summary,
        kp=kp,
        tab=kp if URGENCY.index(kp.state) > URGENCY.index(summary.state) else summary,
        warnings=warnings,
        index_charts=index_charts(snapshot, summary.rule.threshold),
        kp_chart=kp_chart(snapshot),
        wind_charts=wind_charts(snapshot),
        written=utc_now() if snapshot.is_simulated else snapshot.now,
        overdue_after=pace.pause + DEMO_ROUND_TAKES_AT_MOST if pace else snapshot.overdue_after,
        refresh=DEMO_REFRESH if pace else REFRESH,
        is_finished=is_finished,
        alerts=alerts,
        in_force=in_force,
    )
    content = summary.as_json() | snapshot.as_json() | {"finished": is_finished}
    content |= {"alerts": alerts, "alert_in_force": in_force.get("dst")}
    content["kp"] = kp.as_json() | {"alert_in_force": in_force.get("kp")}
    content["warnings"] = warnings
    content["notes"] = warnings + snapshot.notes
    write_text(folder / PAGE, page)  # the larger first, so that a full disk stops both
    write_json(folder / LATEST, content, LATEST_VERSION)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {
        "stamp": stamp,
        "percent": percent,
        "whole": round,
        "milliseconds": _milliseconds,
        "day_and_time": day_and_time,
        "level": "{:g}".format,
    }
    constants = {
        "TARGETS": TARGETS,
        "WATCHED": WATCHED,
        "G_STATES": STATES,
        "g_level": g_level,
        "INPUT_NAMES": INPUT_NAMES,
        "LEVELS": STORM_LEVELS,
        "POSSIBLE": POSSIBLE,
        "PERIOD": PERIOD,
        "OUTLOOK_PERIOD": OUTLOOK_PERIOD,
        "beyond_training": beyond_training,
        "colour_of": _colour_of,
        "is_missing": pd.isna,
    }
    return environment.get_template("page.html", globals=constants)


def _milliseconds(length: timedelta) -> int:
    return round(1000 * length.total_seconds())


def _colour_of(level: float, probability: float) -> str:
    """Name the state that a probability of this Dst or Kp stands for, or "" if it is slight."""
    state = STATES[g_level(level)] if level > 0 else storm_class(level)
    if probability >= LIKELY and state != "quiet":
        return state
    return "possible" if probability >= POSSIBLE else ""
