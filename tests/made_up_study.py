"""A study's results from made-up forecasts, by way of the real scorer and pages."""

import html
from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
import pandas as pd
from bs4 import BeautifulSoup

from ringcast.series.windows import Window
from ringcast.stages import first_page, page, score
from ringcast.storage.tables import write_table
from ringcast.storms.finding import coverage
from ringcast.targets import TARGETS

HOUR = pd.Timedelta(hours=1)
DIP = np.array([-10, -30, -120, -150, -110, -60, -40, -20.0])  # each storm's index, by the hour


def cells(first_page):
    """The cells of the first page's table of the best methods."""
    return BeautifulSoup(first_page, "html.parser").select(".best-methods td[title]")


class MadeUpStudy:
    """Storms 1 to `storms`, a year apart from `year`. The last `incomplete` of them lack Bz."""

    def __init__(self, results, name="mine", storms=6, incomplete=0, target="dst", year=2001):
        self.results = results
        self.name = name
        self.folder = results / name
        self.report = results / "report" / name
        self.target = target
        self.models = []
        self.extra_seeds = []
        starts = pd.date_range(f"{year}-01-01", periods=storms, freq="YS")
        times = [start + hour * HOUR for start in starts for hour in range(len(DIP))]
        numbers = np.repeat(np.arange(1, storms + 1), len(DIP))
        observed = np.tile(DIP, storms)
        self.rows = pd.DataFrame({"time": times, "lead_minutes": 60, "fold": "all"})
        self.rows = self.rows.assign(storm=pd.array(numbers, "string"), observed=observed)
        bz = np.where(numbers > storms - incomplete, np.nan, -5)
        solar_wind = {"bz": bz, "speed": 400.0, "density": 5.0, "temperature": 1e5}
        flags = {f"{column}_filled": False for column in solar_wind}
        series = pd.DataFrame({target: observed, **solar_wind, **flags}, pd.DatetimeIndex(times))
        last = (len(DIP) - 1) * HOUR
        windows = [Window(start, start + last, str(n)) for n, start in enumerate(starts, start=1)]
        write_table(self.folder / "series.parquet", series)
        write_table(
            self.folder / "storms.parquet", coverage(series, windows, TARGETS[target], HOUR)
        )

    def add(self, model, seed=0, **columns):
        """Add a model with these forecast columns. Seeds other than 0 are extra seeds."""
        folder = self.folder / f"seeds/{seed}" if seed else self.folder
        about = {"gap_filling": "hold", "simulated": False, "seed": seed}
        write_table(folder / f"forecasts/{model}.parquet", self.rows.assign(**columns), **about)
        if seed and seed not in self.extra_seeds:
            self.extra_seeds.append(seed)
        if not seed:
            self.models.append(model)

    def add_errors(self, seed=0, **rmse_by_model):
        """Add models with these RMSEs, storm by storm."""
        for model, rmse in rmse_by_model.items():
            self.add(model, seed, forecast=self.rows["observed"] + np.repeat(rmse, len(DIP)))

    def score(self):
        forecasts = [self.folder / "forecasts" / f"{model}.parquet" for model in self.models]
        outputs = [self.folder / "scores.csv", self.folder / "differences.csv"]
        storms = [self.folder / "storms.parquet"]
        score.run([], 60, -100, 0, forecasts, storms, *outputs, self.extra_seeds)

    def write_page(self, published=(), names=None, figures=False, **about):
        """Write the page and return its text. `about` is the job's param. Figures are slow."""
        self.score()
        plain = {"title": "Mine", "baselines": [], "sections": [], "companions": []}
        about = plain | {"models": self.models, "seeds": [0, *self.extra_seeds]} | about
        task = {
            "target": self.target,
            "step_minutes": 60,
            "leads_minutes": [60],
            "gap_filling": "hold",
            "gap_limit_minutes": 60,
            "threshold": -100,
        }
        series = self.folder / "series.parquet"
        paths = (self.results, series, [], published, self.report)
        with nullcontext() if figures else patch("ringcast.report.page.save_figure"):
            page.run(self.name, about, task, False, *paths, names)
        return html.unescape((self.report / "index.html").read_text())

    def write_first_page(self, *optional):
        """Write the first page, with these optional studies too, and return its text."""
        output = self.results / "report/index.html"
        first_page.run([self.name, *optional], [self.name], False, output)
        return html.unescape(output.read_text())

    def table(self, name):
        return pd.read_csv(self.report / f"{name}.csv")
