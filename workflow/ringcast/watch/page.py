"""index.html and latest.json."""

from datetime import timedelta
from functools import cache
from pathlib import Path

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ringcast.files import write_json, write_text
from ringcast.forecasting.display import percent
from ringcast.forecasting.request import utc_now
from ringcast.quantities import INDICES, QUANTITIES
from ringcast.watch.charts import index_charts, wind_charts
from ringcast.watch.forecasts import STORM_LEVELS
from ringcast.watch.sentence import sentence, storm_class
from ringcast.watch.snapshot import Snapshot, stamp
from ringcast.watch.track_record import PERIOD

PAGE = "index.html"
LATEST = "latest.json"
INPUT_NAMES = {"bz": "Field", "speed": "Speed", "density": "Density", "dst": "Dst"}
REFRESH = timedelta(seconds=30)
DEMO_REFRESH = timedelta(seconds=2)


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
    }
    return environment.get_template("page.html", globals=constants)
