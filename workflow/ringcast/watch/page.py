"""index.html and latest.json, and their sentence on the state now and what to expect."""

from datetime import timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ringcast.feed.clock import stamp
from ringcast.files import write_json, write_text
from ringcast.forecasting.display import percent
from ringcast.forecasting.remarks import beyond_training
from ringcast.forecasting.request import utc_now
from ringcast.quantities import INDICES, QUANTITIES
from ringcast.watch.charts import index_charts, wind_charts
from ringcast.watch.forecasts import STORM_LEVELS
from ringcast.watch.snapshot import PERIOD, Snapshot

PAGE = "index.html"
LATEST = "latest.json"
INPUT_NAMES = {"bz": "Field", "speed": "Speed", "density": "Density", "dst": "Dst"}
REFRESH = timedelta(seconds=30)
DEMO_REFRESH = timedelta(seconds=2)
NOTABLE_CHANGE_NT = 10
NOTABLE_CHANCE = 0.1


def publish(folder: Path, snapshot: Snapshot) -> None:
    """Each file is replaced whole, or not at all."""
    summary = sentence(snapshot)
    # A simulated page is in the past, so the browser must put its clock back by as much.
    clock_behind = utc_now() - snapshot.now if snapshot.is_simulated else timedelta(0)
    page = _template().render(
        snapshot=snapshot,
        summary=summary,
        state="unknown" if pd.isna(snapshot.last_dst) else storm_class(snapshot.last_dst),
        index_charts=index_charts(snapshot),
        wind_charts=wind_charts(snapshot),
        clock_behind=clock_behind,
        refresh=DEMO_REFRESH if snapshot.is_simulated else REFRESH,
    )
    write_json(folder / LATEST, {"summary": summary, **snapshot.as_json()})
    write_text(folder / PAGE, page)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {"stamp": stamp, "percent": percent, "whole": round}
    environment.filters["milliseconds"] = lambda length: round(1000 * length.total_seconds())
    constants = {
        "NAMES": {index: QUANTITIES[index].name for index in INDICES},
        "INPUT_NAMES": INPUT_NAMES,
        "LEVELS": STORM_LEVELS,
        "PERIOD": PERIOD,
        "beyond_training": beyond_training,
    }
    return environment.get_template("page.html", globals=constants)


def storm_class(dst: float) -> str:
    """One of STORM_LEVELS' names, or quiet."""
    reached = [name for level, name in STORM_LEVELS.items() if dst <= level]
    return reached[-1] if reached else "quiet"


def sentence(snapshot: Snapshot) -> str:
    return f"{_state(snapshot)}; {_outlook(snapshot)}."


def _state(snapshot: Snapshot) -> str:
    dst = snapshot.last_dst
    if np.isnan(dst):
        return "There is no recent Dst"
    name = storm_class(dst)
    state = "No storm" if name == "quiet" else f"{name.capitalize()} storm"
    return f"{state} now: Dst is {round(dst)} nT"


def _outlook(snapshot: Snapshot) -> str:
    ahead = snapshot.ahead("dst")
    if ahead.empty:
        return "there is no current forecast"
    start = ahead["forecast"].iloc[0] if np.isnan(snapshot.last_dst) else snapshot.last_dst
    lowest = ahead.loc[ahead["forecast"].idxmin()]
    last = ahead.iloc[-1]
    if lowest["forecast"] < start - NOTABLE_CHANGE_NT:
        change = f"a fall to about {round(lowest['forecast'])} nT by {lowest['valid']:%H:%M} UTC"
    elif last["forecast"] > start + NOTABLE_CHANGE_NT:
        change = f"a rise to about {round(last['forecast'])} nT by {last['valid']:%H:%M} UTC"
    else:
        change = f"about {round(ahead['forecast'].mean())} nT until {last['valid']:%H:%M} UTC"
    return f"expect {change}{_risk(snapshot, start)}"


def _risk(snapshot: Snapshot, dst: float) -> str:
    """The deepest level that is not yet reached and has a notable chance."""
    chances = snapshot.chances_ahead("dst").reindex(list(STORM_LEVELS))
    notable = chances[(chances >= NOTABLE_CHANCE) & (chances.index < dst)]
    if notable.empty:
        return ""
    level = notable.index.min()
    return f", with a chance of {percent(notable[level])} that it reaches {level:g} nT"
