"""The storm explorer: one page for all studies, and a script of data for each storm."""

import base64
import gzip
import json
import math
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from ringcast.report.names import Names
from ringcast.report.page import TEMPLATES, Page
from ringcast.report.results import Results
from ringcast.storage.files import atomic, write_text
from ringcast.targets import DST, Target

WIND = ["bz", "speed", "density"]
MILLISECONDS_PER_SECOND = 1000  # JavaScript counts time in these


def write_storms(folder: Path, results: Results) -> dict[str, Any]:
    """Write each storm's data, and return the study's entry in the explorer's menus."""
    for number, storm in enumerate(results.storms.index, start=1):
        key = json.dumps(f"{results.folder.name}/storm_{number}")
        data = json.dumps(_storm_data(results, storm), separators=(",", ":"))
        write_text(folder / f"storm_{number}.js", f'receiveStorm({key},"{_packed(data)}")')
    return _menu_entry(results)


def _packed(text: str) -> str:
    """Compress to gzip in base64, since the storms' data are most of the report's size."""
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def address_of(study: str, storm: str) -> str:
    """Build the link from a study's page to one storm in the explorer."""
    return f"../explorer.html#{urlencode({'study': study, 'storm': storm})}"


def menu_of(name: str, summary: dict[str, Any]) -> dict[str, Any]:
    """Build a study's entry in the menus. A summary from an earlier release lacks some keys."""
    entry = summary["explorer"]
    return {
        "name": name,
        "title": summary["title"],
        "caveat": summary.get("caveat", ""),
        "facts": summary.get("facts", []),
        "has_record": summary.get("has_record", False),
        "storm_names": [label.rpartition(" (")[0] for label in entry["storms"]],
        **entry,
    }


def write_explorer(
    folder: Path, studies: list[dict[str, Any]], simulated: bool, names: Names | None = None
) -> None:
    """Write the page, with a copy of Plotly so that it opens offline."""
    with atomic(folder / "plotly.min.js") as partial:
        shutil.copyfile(str(files("plotly") / "package_data/plotly.min.js"), partial)
    page = Page(folder, "Storm explorer", simulated, names=names)
    html = TEMPLATES.get_template("explorer.html").render(
        page=page, home="./", study="", studies=studies
    )
    write_text(folder / "explorer.html", html)


def _menu_entry(results: Results) -> dict[str, Any]:
    storms = results.storms
    strongest = int(storms["severity"].fillna(-math.inf).argmax()) if len(storms) else 0
    labels = [
        f"{storm} ({results.index.amount(about['peak'])}, {about['peak_time']:%b %Y})"
        for storm, about in storms.iterrows()
    ]
    return {
        "index": results.index.axis_label,
        "leads": results.leads,
        "models": [{"name": model, "colour": results.colour(model)} for model in results.models],
        "strongest": strongest,
        "storms": labels,
    }


def _storm_data(results: Results, storm: str) -> dict[str, Any]:
    """Put a storm's index and forecasts on one time grid, and its solar wind on its own."""
    window = results.storms.loc[storm]
    peak = window["peak_time"]
    last_target = window["end"] + pd.Timedelta(minutes=max(results.leads))
    times = pd.date_range(window["start"].ceil(results.step), last_target, freq=results.step)
    observed = results.observed[[results.target]].set_axis(["observed"], axis=1)
    wind_step = results.step if results.hourly is None else pd.Timedelta(hours=1)
    wind_times = pd.date_range(times[0], times[-1], freq=wind_step)
    return {
        **_as_lists(observed, times, results.index),
        **_as_lists(results.measured[WIND], wind_times, DST),
        "wind_step": wind_step.total_seconds() * MILLISECONDS_PER_SECOND,
        "peak": None if pd.isna(peak) else peak.timestamp() * MILLISECONDS_PER_SECOND,
        "start": times[0].timestamp() * MILLISECONDS_PER_SECOND,
        "step": results.step.total_seconds() * MILLISECONDS_PER_SECOND,
        "forecasts": {lead: _forecasts(results, storm, lead, times) for lead in results.leads},
    }


def _forecasts(results: Results, storm: str, lead: int, times: pd.DatetimeIndex) -> dict[str, Any]:
    by_model = {}
    for model in results.models:
        by_model[model] = _as_lists(
            results.storm_forecasts(model, lead, storm), times, results.index
        )
        del by_model[model]["observed"]
    return by_model


def _as_lists(table: pd.DataFrame, times: pd.DatetimeIndex, index: Target) -> dict[str, Any]:
    """List each column at these times, rounded to keep the script small, with None in the gaps."""
    lists = {}
    for name, column in zip(table, table.reindex(times).to_numpy(float).T, strict=True):
        digits = 3 if name == "probability" else index.digits + 1
        values = column.round(digits).tolist()
        lists[name] = [None if math.isnan(value) else value for value in values]
    return lists
