"""`ringcast.plot`, which draws any forecast table."""

import io
from collections.abc import Sequence
from datetime import datetime

import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from ringcast.errors import RingcastError
from ringcast.formats.dates import parse_period
from ringcast.report.colours import RED, assign_colours
from ringcast.report.drawing import DRAWN_COLUMNS, draw_forecasts, drawn_times
from ringcast.report.style import STYLE, hours, legend_above, thin_dates
from ringcast.scores.alignment import Forecasts, by_seed
from ringcast.scores.checked import target_of
from ringcast.scores.rules import caveats_of, checked_with_rules, shared_threshold
from ringcast.targets import Target

FIGURE_INCHES = (7, 3.4)  # two columns of a journal
MOST_MODELS_WITH_BANDS = 2
MOST_STORMS_NAMED = 12


class ShownFigure(Figure):
    """A figure that a notebook displays without pyplot."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


@rc_context(STYLE)
def plot(
    table: pd.DataFrame,
    storm: str | int | None = None,
    *,
    start: str | datetime | None = None,
    end: str | datetime | None = None,
    lead_minutes: int | None = None,
    models: str | Sequence[str] | None = None,
) -> Figure:
    """Draw forecasts against the observations, each at its valid time.

    Args:
        table: A forecast table, as for `score`. Of several seeds, the first is drawn.
        storm: A name in the column `storm`. Without this or a period, the strongest storm is
            drawn, or the whole table if it has no storms.
        start: The first time to draw, in UTC.
        end: The last time to draw. A date alone means the end of that day.
        lead_minutes: The lead time. By default the shortest, or all for a single issue time.
        models: The models to draw, if the table has several. One or two get their 90% intervals.

    Returns:
        A matplotlib figure, to change or to save.

    Raises:
        RingcastError: If the table has no such storm, period, lead time or model.
    """
    forecasts = _chosen_models(checked_with_rules(table), models)
    first = next(iter(forecasts.values()))
    lead = _chosen_lead(first, lead_minutes)
    index = target_of(forecasts)
    storm = _chosen_storm(first, index, storm, has_period=start is not None or end is not None)
    period = parse_period(start, end)
    tables = {model: _to_draw(rows, lead, storm, period) for model, rows in forecasts.items()}
    tables = {model: rows for model, rows in tables.items() if len(rows)}
    if not tables:
        times = drawn_times(first)
        raise RingcastError(
            f"No forecast is for that time. They run from {times.min()} to {times.max()}."
        )

    about = table.attrs
    colours = assign_colours([list(forecasts)], about.get("colours"))
    figure = ShownFigure(FIGURE_INCHES, layout="constrained")
    axis = figure.subplots()
    threshold = shared_threshold(forecasts)
    bands = len(tables) <= MOST_MODELS_WITH_BANDS
    draw_forecasts(axis, tables, colours.__getitem__, index, threshold, bands)
    title = [
        "" if storm is None else f"Storm {storm}",
        "" if lead is None else f"{hours(lead)} ahead",
    ]
    axis.set(title=", ".join(filter(None, title)), xlabel="Time (UTC)")
    axis.set_ylabel(index.axis_label if "target" in first else index.label("Index"))
    if any("simulated" in set(rows.get("data", [])) for rows in forecasts.values()):
        axis.set_title("Simulated data", loc="right", color=RED, weight="bold")
    if caveats := caveats_of(forecasts):
        figure.supxlabel(caveats, color=RED, size="small", wrap=True)
    legend_above(figure)
    thin_dates(figure)
    return figure


def _chosen_models(forecasts: Forecasts, models: str | Sequence[str] | None) -> Forecasts:
    names = [models] if isinstance(models, str) else list(models or forecasts)
    if unknown := [name for name in names if name not in forecasts]:
        raise RingcastError(f"The table has no model '{unknown[0]}', but: {', '.join(forecasts)}.")
    return {name: by_seed(forecasts[name])[0] for name in names}


def _chosen_lead(rows: pd.DataFrame, lead: int | None) -> int | None:
    """Return the lead time to draw, or None for all."""
    leads = sorted(set(rows["lead_minutes"]))
    if lead is None:
        has_one_issue_time = rows.get("issued", rows["time"]).nunique() == 1
        return None if has_one_issue_time else leads[0]
    if lead not in leads:
        raise RingcastError(f"The table has no lead time of {lead} minutes, but: {leads}.")
    return lead


def _chosen_storm(
    rows: pd.DataFrame, index: Target, storm: str | int | None, has_period: bool
) -> str | None:
    peaks = index.severity(rows["observed"]).groupby(rows["storm"]).max()
    peaks = peaks.sort_values(ascending=False, kind="stable")
    if storm is None:
        return None if has_period or peaks.empty else peaks.index[0]
    if str(storm) not in peaks.index:
        strongest = ", ".join(peaks.index[:MOST_STORMS_NAMED]) or "none"
        raise RingcastError(f"The table has no storm '{storm}'. Its strongest are: {strongest}.")
    return str(storm)


def _to_draw(
    rows: pd.DataFrame, lead: int | None, storm: str | None, period: slice
) -> pd.DataFrame:
    """Select the rows by valid time, with an empty row in each gap so that no line crosses it."""
    if lead is not None:
        rows = rows[rows["lead_minutes"] == lead]
    if storm is not None:
        rows = rows[rows["storm"].isin([storm])]
    rows = rows.set_index(drawn_times(rows)).filter(DRAWN_COLUMNS)
    rows = rows[~rows.index.duplicated()].sort_index().loc[period]
    if lead is None or len(rows) < 2:
        return rows
    to_next = rows.index[1:] - rows.index[:-1]
    step = to_next.median()
    in_gaps = rows.index[:-1][to_next > step] + step
    return rows.reindex(rows.index.union(in_gaps))
