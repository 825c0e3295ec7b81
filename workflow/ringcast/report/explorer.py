"""The storm explorer: one page for all studies, and a script of data for each storm."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.files import atomic, write_text
from ringcast.report.page import TEMPLATES, Page
from ringcast.report.results import Results
from ringcast.report.style import colour, with_unit


def write_storms(folder: Path, results: Results) -> dict[str, Any]:
    """Write each storm's data, and return the study's entry in the explorer's menus."""
    step = pd.Timedelta(minutes=results.task["step_minutes"])
    for number, (storm, about) in enumerate(results.storms.iterrows(), start=1):
        end = about["end"] + pd.Timedelta(minutes=max(results.leads))
        times = pd.date_range(about["start"].ceil(step), end, freq=step)
        wind = results.series.rename(columns={results.target: "observed"})[
            ["observed", "bz", "speed", "density"]
        ]
        data = _columns(wind, times) | {
            "start": times[0].timestamp() * 1000,
            "step": step.total_seconds() * 1000,
            "forecasts": {
                lead: {
                    model: _columns(
                        results.during(model, lead, storm).drop(columns="observed"), times
                    )
                    for model in results.models
                }
                for lead in results.leads
            },
        }
        key = f"{results.folder.name}/storm_{number}"
        write_text(
            folder / f"storm_{number}.js",
            f"receiveStorm({json.dumps(key)},{json.dumps(data, separators=(',', ':'))})",
        )
    return {
        "index": with_unit(results.target),
        "leads": results.leads,
        "models": [{"name": model, "colour": colour(model)} for model in results.models],
        "strongest": int(results.storms["minimum"].fillna(0).argmin())
        if len(results.storms)
        else 0,
        "storms": [
            f"{storm} ({about['minimum']:.0f} nT, {about['peak_time']:%b %Y})"
            for storm, about in results.storms.iterrows()
        ],
    }


def write_explorer(folder: Path, studies: list[dict[str, Any]], simulated: bool) -> None:
    with atomic(folder / "plotly.min.js") as partial:
        shutil.copyfile(str(files("plotly") / "package_data/plotly.min.js"), partial)
    page = Page(folder, "Storm explorer", simulated)
    write_text(
        folder / "explorer.html",
        TEMPLATES.get_template("explorer.html").render(page=page, home="./", studies=studies),
    )


def _columns(table: pd.DataFrame, times: pd.DatetimeIndex) -> dict[str, Any]:
    rounded = (
        table.reindex(times)
        .astype(float)
        .round({name: 3 if name == "probability" else 1 for name in table})
    )
    return {
        name: [None if value != value else value for value in rounded[name].tolist()]
        for name in rounded
    }
