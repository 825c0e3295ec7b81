"""A study's tables, as its page reads them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ringcast.errors import RingcastError
from ringcast.storms.coverage import coverage
from ringcast.storms.detection import detect_storms
from ringcast.tables import read_csv, read_table

EPISODES = 12


@dataclass
class Results:
    folder: Path
    models: list[str]
    baselines: list[str]
    companions: list[str]
    task: dict[str, Any]
    series: pd.DataFrame
    published: pd.DataFrame
    _forecasts: dict[tuple[str, int | None], pd.DataFrame] = field(default_factory=dict, init=False)

    @property
    def target(self) -> str:
        return self.task["target"]

    @property
    def leads(self) -> list[int]:
        return self.task["leads_minutes"]

    @cached_property
    def scores(self) -> pd.DataFrame:
        return read_csv(self.folder / "scores.csv", text=["model", "storm"])

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        return read_csv(self.folder / "comparisons.csv", text=["model", "other"])

    @property
    def has_storms(self) -> bool:
        return bool(self.scores["storm"].notna().any())

    @property
    def headline(self) -> tuple[str, str]:
        """The scope and metric that rank the models, as each index's papers rank them."""
        scopes = set(self.scores["scope"])
        metric = "rmse" if (self.scores["metric"] == "rmse").any() else "tss"
        if self.target == "symh" and "mean" in scopes:
            return "mean_complete" if "mean_complete" in scopes else "mean", metric
        return "pooled", metric

    @cached_property
    def all_storms(self) -> pd.DataFrame:
        """The study's storms by name. One without any gets the strongest of its test periods."""
        if self.has_storms:
            return read_table(self.folder / "storms.parquet").set_index("storm")
        tested = (
            self.series[self.target]
            .reindex(self.forecasts(self.models[0])["time"].unique())
            .sort_index()
        )
        found = detect_storms(tested, max(-80, tested.min()))
        table = coverage(
            self.series, found, self.target, pd.Timedelta(minutes=self.task["step_minutes"])
        )
        table = table.nsmallest(EPISODES, "minimum").sort_values("start")
        return (
            table.assign(storm=table["peak_time"].dt.strftime("%Y-%m-%d"))
            .drop_duplicates("storm")
            .set_index("storm")
        )

    @cached_property
    def storms(self) -> pd.DataFrame:
        """Those that were forecast."""
        tested = self.all_storms.index.isin(self.scores["storm"]) | (not self.has_storms)
        return self.all_storms[tested]

    def featured(self, names: list[str], count: int) -> list[str]:
        """Those of the named storms that were tested, or else the strongest."""
        return [name for name in names if name in self.storms.index] or list(
            self.storms.nsmallest(count, "minimum").index
        )

    def forecasts(self, model: str, lead: int | None = None) -> pd.DataFrame:
        """With `valid`, the time that each forecast is for."""
        if (model, None) not in self._forecasts:
            table = read_table(self.folder / "forecasts" / f"{model}.parquet")
            table.attrs = {}
            table["valid"] = table["time"] + pd.to_timedelta(table["lead_minutes"], "min")
            self._forecasts[model, None] = table
        if (model, lead) not in self._forecasts:
            table = self._forecasts[model, None]
            self._forecasts[model, lead] = table[table["lead_minutes"] == lead]
        return self._forecasts[model, lead].copy(deep=False)

    def during(self, model: str, lead: int, storm: str) -> pd.DataFrame:
        """One storm's forecasts by the time that they are for, with empty rows in the gaps."""
        table, window = self.forecasts(model, lead), self.storms.loc[storm]
        chosen = (
            table["storm"] == storm
            if self.has_storms
            else table["time"].between(window["start"], window["end"])
        )
        columns = [
            name for name in ("observed", "forecast", "q05", "q95", "probability") if name in table
        ]
        rows = table.loc[chosen, ["valid", *columns]].set_index("valid")
        return rows.asfreq(f"{self.task['step_minutes']}min")

    def score(self, metric: str, scope: str = "pooled", column: str = "value") -> pd.DataFrame:
        """Leads down, models across."""
        chosen = self.scores[(self.scores["metric"] == metric) & (self.scores["scope"] == scope)]
        table = chosen.pivot(index="lead_minutes", columns="model", values=column)
        return table[[model for model in self.models if model in table]]

    def by_storm(self, metric: str, lead: int) -> pd.DataFrame:
        """Storms down, models across."""
        chosen = self.scores.query(
            "scope == 'storm' and metric == @metric and lead_minutes == @lead"
        )
        table = chosen.pivot(index="storm", columns="model", values="value")
        return table.reindex(
            index=self.storms.index, columns=[model for model in self.models if model in table]
        )

    def analysis(self, name: str, model: str) -> Path:
        path = self.folder / "analyses" / name / model
        if not path.exists():
            raise RingcastError(
                f"A section of '{self.folder.name}' needs `analyses: {{{name}: [{model}]}}`."
            )
        return path

    def analysed(self, name: str, file: str, models: list[str]) -> pd.DataFrame:
        """One table of an analysis, for several models."""
        return pd.concat(
            read_table(self.analysis(name, model) / f"{file}.parquet").assign(model=model)
            for model in models
        )

    def companion(self, suffix: str) -> "Results | None":
        """The companion study whose name ends so, unless it was left out."""
        for name in self.companions:
            if name.endswith(suffix):
                other = replace(self, folder=self.folder.parent / name)
                other.models = list(other.scores["model"].unique())
                return other
        return None
