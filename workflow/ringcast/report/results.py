"""A study's result tables, as its page reads them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.report.colours import assign_colours
from ringcast.report.drawing import DRAWN_COLUMNS, QUARTER_HOUR, drawn_times
from ringcast.report.in_view import InView, in_view
from ringcast.scores.comparison import RANKING_METRICS, Ranking, standing
from ringcast.scores.stored import read_seeds
from ringcast.series.blocks import as_observed, wait_for_block
from ringcast.series.periods import valid_times
from ringcast.storage.tables import read_csv, read_table
from ringcast.storms.finding import PEAK_COLUMNS, coverage, detect_storms
from ringcast.targets import DAILY_PEAKS, Target, find_target

# A study without storms shows the strongest of those that are detected in its test periods.
DETECTED_STORMS_SHOWN = 12
DETECTION_SHARE = 0.8  # of the way to the threshold: −80 nT


class Headline(NamedTuple):
    """The score that ranks a study's models."""

    scope: str
    metric: str


@dataclass
class Results:
    """One study's results folder. Tables are read on first use, and lead times are in minutes."""

    folder: Path
    models: list[str]
    baselines: list[str]
    companions: list[str]
    task: dict[str, Any]
    series: pd.DataFrame
    published: pd.DataFrame
    entries: list[str] = field(default_factory=list)  # models whose forecasts were made elsewhere
    split: dict[str, Any] = field(default_factory=dict)
    caveats: dict[str, str] = field(default_factory=dict)  # its own and its companions', by study
    leaks: dict[str, str] = field(default_factory=dict)  # how each study looks ahead, if it does
    cut_down: list[str] = field(default_factory=list)  # models that no ranking includes
    methods: list[str] = field(default_factory=list)  # of its models
    hourly: pd.DataFrame | None = None  # the measurements, if the series holds only samples of them
    colours: dict[str, str] = field(default_factory=dict)
    seeds: list[int] = field(default_factory=list)
    own_models: list[str] = field(default_factory=list)  # those that ringcast does not ship
    trainer: str = ""  # the study whose folder has the trained models
    _forecasts: dict[tuple[str, int | None], pd.DataFrame] = field(default_factory=dict, init=False)
    _drawn: dict[tuple[str, int], dict[str, pd.DataFrame]] = field(default_factory=dict, init=False)

    @property
    def target(self) -> str:
        return self.task["target"]

    @property
    def index(self) -> Target:
        """The description of the target."""
        return find_target(self.task.get("own_target") or self.target)

    @cached_property
    def observed(self) -> pd.DataFrame:
        """The series, with each value of the target at its own time and not when it was known."""
        return as_observed(self.series, self.index, self.step)

    @property
    def measured(self) -> pd.DataFrame:
        """The solar wind and the index with no rows skipped, for drawing them as lines."""
        return self.observed if self.hourly is None else self.hourly

    @property
    def leads(self) -> list[int]:
        return self.task["leads_minutes"]

    @property
    def seed(self) -> int:
        """The seed of the bootstrap resampling."""
        return self.task.get("seed", 0)

    @property
    def step(self) -> pd.Timedelta:
        return pd.Timedelta(minutes=self.task["step_minutes"])

    def colour(self, model: str) -> str:
        """Return the model's planned colour, or else one that no other model on the page has."""
        if model not in self.colours:
            self.colours = assign_colours([[*self.colours, *self.models, model]], self.colours)
        return self.colours[model]

    @property
    def caveat(self) -> str:
        return self.caveats.get(self.folder.name, "")

    @property
    def measures_skill(self) -> bool:
        """Whether the scores measure skill, which they do not if the protocol looks ahead."""
        return not self.leaks.get(self.folder.name) and self.split.get("kind") != "random_rows"

    @property
    def is_operational(self) -> bool:
        """Whether its forecasts have an issue time, and use only what was published by then."""
        return "issued" in self.forecasts(self.models[0])

    @cached_property
    def scores(self) -> pd.DataFrame:
        return read_csv(self.folder / "scores.csv", text=["model", "storm"])

    @cached_property
    def differences(self) -> pd.DataFrame:
        return read_csv(self.folder / "differences.csv", text=["model", "other"])

    @cached_property
    def has_storms(self) -> bool:
        """Whether the study tests on storms, rather than on periods."""
        return bool(self.scores["storm"].notna().any())

    @property
    def headline(self) -> Headline:
        """The scope and metric that rank the models, as each index's papers rank them."""
        scopes = set(self.scores["scope"])
        defined = set(self.scores["metric"])  # TSS is undefined if no row reaches the threshold
        metric = next((name for name in RANKING_METRICS if name in defined), "brier")
        if "pooled_with_images" in scopes:
            return Headline("pooled_with_images", metric)
        if "pooled_complete" in scopes:
            return Headline("pooled_complete", metric)
        if self.target != "symh" or "mean" not in scopes:
            return Headline("pooled", metric)
        if "mean_complete" in scopes:
            return Headline("mean_complete", metric)
        return Headline("mean", metric)

    @cached_property
    def standings(self) -> dict[int, Ranking]:
        """The models' ranking by the headline score, at each lead time."""
        return self.rank(self.ranked, *self.headline)

    @property
    def ranked(self) -> list[str]:
        """The models, less any that were cut down for speed, and so are no paper's method."""
        return [model for model in self.models if model not in self.cut_down] or self.models

    @cached_property
    def in_view(self) -> list[InView]:
        return in_view(self.methods, self.forecasts(self.models[0])["time"])

    @property
    def ranking_note(self) -> str:
        """What must stand beside every ranking of these models. Empty if nothing must."""
        return " ".join(each.note for each in self.in_view)

    def rank(self, models: list[str], scope: str, metric: str) -> dict[int, Ranking]:
        """Rank these models at each lead time, with the paired tests of the same score."""
        scores = self.by_lead(metric, scope).filter(models).dropna(how="all")
        tests = self.differences.query("scope == @scope and metric == @metric")
        return {
            lead: standing(at_lead, tests[tests["lead_minutes"] == lead], metric)
            for lead, at_lead in scores.iterrows()
        }

    @cached_property
    def all_storms(self) -> pd.DataFrame:
        """The study's storms by name, or if it has none, the strongest in its test periods."""
        if self.has_storms:
            return self._with_peaks(read_table(self.folder / "storms.parquet")).set_index("storm")
        return self._detected_storms().set_index("storm")

    def _with_peaks(self, storms: pd.DataFrame) -> pd.DataFrame:
        """Name each storm's minimum or maximum `peak`, and add its `severity` to sort by."""
        storms = storms.rename(columns={PEAK_COLUMNS[self.index.stormy]: "peak"})
        return storms.assign(severity=self.index.severity(storms["peak"]))

    def _detected_storms(self) -> pd.DataFrame:
        tested_times = self.forecasts(self.models[0])["time"].unique()
        index = self.index
        values = self.observed[self.target].reindex(tested_times).sort_index()
        peak = max(values.dropna(), key=index.severity, default=index.threshold)
        # Even a quiet period shows its peak.
        level = min(index.towards_threshold(DETECTION_SHARE), peak, key=index.severity)
        storms = detect_storms(values, index, level)
        detected = self._with_peaks(coverage(self.observed, storms, index, self.step))
        strongest = detected.nlargest(DETECTED_STORMS_SHOWN, "severity").sort_values("start")
        names = strongest["peak_time"].dt.strftime("%Y-%m-%d")
        return strongest.assign(storm=names).drop_duplicates("storm")

    @cached_property
    def storms(self) -> pd.DataFrame:
        """The storms that were forecast."""
        if not self.has_storms:
            return self.all_storms
        return self.all_storms[self.all_storms.index.isin(self.scores["storm"])]

    @property
    def complete_storms(self) -> list[str]:
        """The names of the storms that were forecast and have no gaps."""
        return list(self.storms.query("complete").index)

    @property
    def tested_on(self) -> str:
        """The headline score's test set, such as "12 storms" or "all hours of 17 years"."""
        if self.has_storms:
            only_complete = self.headline.scope.endswith("_complete")
            count = len(self.complete_storms if only_complete else self.storms)
            storms = "1 storm" if count == 1 else f"{count} storms"
            is_of_images = self.headline.scope == "pooled_with_images"
            return f"{storms}, in the rows that have images" if is_of_images else storms
        times = self.forecasts(self.models[0])["time"]
        bins = "hours" if self.index.is_ring_current else f"values of {self.index.name}"
        if self.index.is_ring_current and self.step != pd.Timedelta(hours=1):
            bins = f"bins of {self.task['step_minutes']} minutes"
        if self.index in DAILY_PEAKS.values():
            bins = "issue times, four a day"
        if self.split.get("kind") == "years":
            return f"all {bins} of {times.dt.year.nunique()} years"
        return f"all {bins}, {times.min():%b %Y} to {times.max():%b %Y}"

    def strongest_storms(self, count: int) -> list[str]:
        return list(self.storms.nlargest(count, "severity").index)

    def featured_storms(self, names: list[str], count: int) -> list[str]:
        """List the named storms that were tested, or else the `count` strongest."""
        tested = [name for name in names if name in self.storms.index]
        return tested or self.strongest_storms(count)

    def forecasts(self, model: str, lead: int | None = None) -> pd.DataFrame:
        """Return a model's rows at one lead time or at all, with the valid time in `valid`."""
        if (model, lead) not in self._forecasts:
            self._forecasts[model, lead] = self._read_forecasts(model, lead)
        return self._forecasts[model, lead].copy(deep=False)

    def with_all_seeds(self, model: str) -> pd.DataFrame:
        """Read a model's rows for every seed. `forecasts` has only the first seed's."""
        extra = [self.folder / f"seeds/{seed}" for seed in self.seeds[1:]]
        return read_seeds(self.folder / "forecasts" / f"{model}.parquet", extra)

    def _read_forecasts(self, model: str, lead: int | None) -> pd.DataFrame:
        if lead is not None:
            every_lead = self.forecasts(model)
            return every_lead[every_lead["lead_minutes"] == lead]
        table = read_table(self.folder / "forecasts" / f"{model}.parquet")
        table.attrs = {}  # pandas would copy them at every step
        table["valid"] = valid_times(table)
        return table

    def storm_forecasts(self, model: str, lead: int, storm: str) -> pd.DataFrame:
        """Return one storm's forecasts by valid time, with empty rows in the gaps."""
        if (model, lead) not in self._drawn:
            self._drawn[model, lead] = self._drawn_by_storm(model, lead)
        return self._drawn[model, lead][storm].copy(deep=False)

    def _drawn_by_storm(self, model: str, lead: int) -> dict[str, pd.DataFrame]:
        table = self.forecasts(model, lead)
        stands_for = wait_for_block(self.index, self.step)  # beyond its own row
        if "issued" in table and self.index.is_ring_current:
            stands_for = QUARTER_HOUR - self.step
        drawn = table.set_index(drawn_times(table)).filter(DRAWN_COLUMNS)
        by_storm = {}
        for storm, positions in self._positions_by_storm(table).items():
            rows = drawn.iloc[positions].asfreq(self.step)
            if stands_for:
                rows = rows.ffill(limit=stands_for // self.step)
            by_storm[storm] = rows
        return by_storm

    def _positions_by_storm(self, table: pd.DataFrame) -> dict[str, Any]:
        if self.has_storms:
            found = table.groupby("storm").indices
            return {storm: found.get(storm, []) for storm in self.storms.index}
        return {
            storm: table["time"].between(window["start"], window["end"]).to_numpy()
            for storm, window in self.storms.iterrows()
        }

    def around_peak(
        self, table: pd.DataFrame, storm: str, hours_before: float = 24, hours_after: float = 48
    ) -> pd.DataFrame:
        """Cut a table that is indexed by time to the storm's main phase and early recovery.

        At a long lead time, a storm's rows may reach into a later and deeper storm.
        """
        peak = self.storms.loc[storm, "peak_time"]
        start = peak - pd.Timedelta(hours=hours_before)
        end = peak + pd.Timedelta(hours=hours_after)
        return table.loc[start:end]

    def scores_at(self, metric: str, scope: str, lead: int) -> pd.DataFrame:
        """Select one score's rows of scores.csv, indexed by model."""
        chosen = self.scores.query(
            "scope == @scope and metric == @metric and lead_minutes == @lead"
        )
        return chosen.set_index("model")

    def by_lead(self, metric: str, scope: str = "pooled", column: str = "value") -> pd.DataFrame:
        """Tabulate one score by lead time and model. `column` may also be `low` or `high`."""
        chosen = self.scores.query("scope == @scope and metric == @metric")
        table = chosen.pivot(index="lead_minutes", columns="model", values=column)
        return self._in_order_of_models(table)

    def by_storm(self, metric: str, lead: int) -> pd.DataFrame:
        """Tabulate one score, with a row per storm and a column per model."""
        chosen = self.scores.query(
            "scope == 'storm' and metric == @metric and lead_minutes == @lead"
        )
        table = chosen.pivot(index="storm", columns="model", values="value")
        return self._in_order_of_models(table).reindex(self.storms.index)

    def _in_order_of_models(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[[model for model in self.models if model in table]]

    def analysis_folder(self, analysis: str, model: str) -> Path:
        """Find the folder of a model's analysis. It is an error if the config lacks it."""
        path = self.folder / "analyses" / analysis / model
        if not path.exists():
            raise RingcastError(
                f"A section of '{self.folder.name}' needs `analyses: {{{analysis}: [{model}]}}`."
            )
        return path

    def analysis_table(self, analysis: str, file: str, models: list[str]) -> pd.DataFrame:
        """Read one table of an analysis, for several models."""
        tables = []
        for model in models:
            path = self.analysis_folder(analysis, model) / f"{file}.parquet"
            tables.append(read_table(path).assign(model=model))
        return pd.concat(tables)

    def companion(self, suffix: str) -> "Results | None":
        """Find the companion study whose name has this suffix, or None if it was skipped."""
        for name in self.companions:
            if name.endswith(suffix):
                other = replace(self, folder=self.folder.parent / name, entries=[], split={})
                other.models = list(other.scores["model"].unique())
                return other
        return None
