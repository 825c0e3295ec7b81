"""The schema of the config. docs/configuration.md describes each key."""

import re
from datetime import date, timedelta
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    FiniteFloat,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ringcast.quantities import QUANTITIES
from ringcast.series.kinds import HISTORY_DAYS, SERIES
from ringcast.settings import Strict
from ringcast.targets import (
    DAILY_PEAKS,
    DST,
    HIGHEST_KP,
    KNOWN,
    LOWEST_DST,
    TARGETS,
    Target,
    index_key,
)


def _in_order(days: tuple[date, date]) -> tuple[date, date]:
    first, last = days
    if last < first:
        raise ValueError(f"the period ends ({last}) before it starts ({first})")
    return days


def _fit_for_a_path(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_]+", name):
        raise ValueError("a name may hold only letters, digits and underscores")
    return name


def _as_list(paths: Any) -> Any:
    if isinstance(paths, str):
        return [paths]
    return paths or []


def _as_target(typed: Any) -> Any:
    """Accept a name in any case. Validating a description here gives a plainer message."""
    if typed is None or isinstance(typed, dict):
        return typed and OwnTarget.model_validate(typed)
    key = index_key(str(typed))
    if key not in TARGETS:
        raise ValueError(
            f"unknown target '{typed}'. Choose from {', '.join(TARGETS)}, or describe a column "
            "of your own by `column`, `stormy`, `quiet` and `levels`"
        )
    return key


Days = Annotated[tuple[date, date], AfterValidator(_in_order)]
Device = Literal["cpu", "cuda", "mps"]
Paths = Annotated[list[str], BeforeValidator(_as_list)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Name = Annotated[str, AfterValidator(_fit_for_a_path)]


class Gaps(Strict):
    """How gaps in the solar wind are filled, and up to what length."""

    method: Literal["linear", "hold"] = "hold"
    limit_minutes: NonNegativeInt = 360


class Detection(Strict):
    """The period in which to detect storms, and the level that they reach."""

    days: Days
    threshold: FiniteFloat | None = None  # by default, the target's


class OwnTarget(Strict):
    """A column of the study's `files` to forecast. The keys are as in targets.py."""

    column: Name
    stormy: Literal["low", "high"]
    quiet: FiniteFloat
    levels: dict[Name, FiniteFloat] = Field(min_length=1)
    name: str = ""
    unit: str = ""
    step_minutes: PositiveInt = 60
    delay_minutes: NonNegativeInt = 0
    bounds: tuple[FiniteFloat | None, FiniteFloat | None] = (None, None)

    @model_validator(mode="after")
    def _is_consistent(self) -> "OwnTarget":
        target = self.described()
        if self.column in {*KNOWN, *QUANTITIES, *SERIES["omni_cme_2h"].columns}:
            raise ValueError(f"'{self.column}' is a column of ringcast's. Give yours another name")
        if not all(map(target.is_storm_level, self.levels.values())):
            raise ValueError(f"each of `levels` must be {target.storm_levels_in_words}")
        if timedelta(days=1) % target.step:
            raise ValueError("`step_minutes` must divide a day")
        if target.delay >= target.step:
            raise ValueError("`delay_minutes` must be shorter than `step_minutes`")
        return self

    def described(self) -> Target:
        """Build its description. The mildest level is the default threshold."""
        in_order = sorted(self.levels, key=self.levels.__getitem__, reverse=self.stormy == "low")
        levels = {name: self.levels[name] for name in in_order}
        keys = self.model_dump(exclude={"column", "name", "levels"})
        name = self.name or self.column
        return Target(self.column, name, levels=levels, threshold=levels[in_order[0]], **keys)


class Images(Strict):
    """A study's SoHO images. `shuffle` assigns them to the wrong times, as a control."""

    size: int = Field(256, ge=8, le=1024, multiple_of=8)
    from_size: int | None = Field(None, le=1024)  # of the cubes that are shrunk to `size`
    difference: bool = False
    shuffle: bool = False

    @model_validator(mode="after")
    def _shrinks_by_whole_blocks(self) -> "Images":
        if self.from_size is not None and (
            self.from_size < self.size or self.from_size % self.size
        ):
            raise ValueError(f"`from_size` ({self.from_size}) must be a multiple of `size`")
        return self


class Realtime(Strict):
    """Operational forecasts of `index` every 15 min, also trained on hourly data of these days."""

    index: Literal["dst", "symh"]
    hourly_days: Days


class FixedSplit(Strict):
    """A single fold, defined by the storms' roles or by the names in `test`."""

    kind: Literal["fixed"]
    test: list[str] = []
    validate_every: int = Field(5, ge=2)


class StormSplit(Strict):
    """Leave-one-storm-out cross-validation: a fold for each storm."""

    kind: Literal["leave_one_out"]
    validate_every: int = Field(5, ge=2)


class GroupSplit(Strict):
    """Grouped cross-validation: a fold for each group of storms."""

    kind: Literal["groups"]
    groups: int = Field(ge=2)
    validate_every: int = Field(5, ge=2)


class RandomSplit(Strict):
    """A single fold, whose test rows lie among its training rows. It cannot measure skill."""

    kind: Literal["random_rows"]
    row_minutes: PositiveInt = 60
    validate_every: int = Field(5, ge=2)


class KeptInSplit(Strict):
    """A single fold, which trains and tests on every storm. It cannot measure skill."""

    kind: Literal["kept_in"]
    validate_every: int = Field(5, ge=2)


class YearSplit(Strict):
    """Blocked cross-validation: a fold for each block of years."""

    kind: Literal["years"]
    blocks: list[list[Year]] = Field(min_length=3)
    validation: list[PositiveInt]

    @model_validator(mode="after")
    def _each_block_has_another_to_validate(self) -> "YearSplit":
        count = len(self.blocks)
        pairs = enumerate(self.validation, start=1)
        each_is_another = all(held != block and held <= count for block, held in pairs)
        if len(self.validation) != count or not each_is_another:
            raise ValueError("`validation` must give, for each block, the number of another block")
        years = [year for block in self.blocks for year in block]
        if len(set(years)) < len(years):
            raise ValueError("a year is in two blocks")
        return self


class DateSplit(Strict):
    """A single fold, defined by ranges of days."""

    kind: Literal["dates"]
    train: list[Days] = []
    validation: list[Days] = []
    test: list[Days] = Field(min_length=1)


Split = FixedSplit | StormSplit | GroupSplit | RandomSplit | KeptInSplit | YearSplit | DateSplit


class Section(Strict):
    """A part of a study's page: a file in report/sections/, and what it shows."""

    name: Name
    models: list[Name] = []
    storms: list[str] = []
    periods: list[Days] = []


class Study(Strict):
    """A series, a split of it, the models to compare, and their page."""

    title: str = ""
    caveat: str = ""
    series: str
    target: Annotated[str | OwnTarget | None, BeforeValidator(_as_target)] = None
    leads_minutes: list[NonNegativeInt] = Field(min_length=1)
    threshold: float = DST.threshold  # by default, the target's
    gaps: Gaps = Gaps()
    generated_index: bool = False
    smoothed_index: bool = False
    margin_days: PositiveInt = 2
    wind_delay_minutes: NonNegativeInt = 0
    files: Paths = []
    downloads: bool | None = None
    like: Name | None = None
    without: list[Name] = []
    trained_in: Name | None = None
    seeds: list[NonNegativeInt] = []
    images: Images | None = None
    realtime: Realtime | None = None
    catalogue: Paths = []
    detect: Detection | None = None
    split: Split = Field(discriminator="kind")
    models: list[Name] = Field(min_length=1)
    entries: dict[Name, str] = {}
    baselines: list[Name] = []
    settings: dict[Name, dict[str, Any]] = {}
    analyses: dict[Name, list[Name]] = {}
    sections: list[Section] = []
    published: str | None = None
    companions: list[Name] = []
    shares_with: Name | None = None
    optional: bool = False

    @model_validator(mode="after")
    def _with_the_thresholds_of_its_target(self) -> "Study":
        if "threshold" not in self.model_fields_set:
            self.threshold = self.index.threshold
        if self.detect and self.detect.threshold is None:
            self.detect.threshold = self.index.threshold
        return self

    @property
    def index(self) -> Target:
        """The description of what it forecasts: its `target`, or else its series' own index."""
        if isinstance(self.target, OwnTarget):
            return self.target.described()
        own = SERIES[self.series].target if self.series in SERIES else DST.key
        if own == LOWEST_DST.key and self.target in DAILY_PEAKS:
            return DAILY_PEAKS[self.target]
        return KNOWN[self.target or (self.realtime.index if self.realtime else own)]

    @property
    def step_minutes(self) -> int:
        """The length of its rows: the series' step, or that of a target which comes more often."""
        step = SERIES[self.series].step_minutes
        return step if self.index.is_ring_current else min(step, self.index.step_minutes)

    @property
    def bin_minutes(self) -> int:
        """The length of a bin that is forecast."""
        return self.step_minutes if self.index.is_ring_current else self.index.step_minutes

    @property
    def horizon_minutes(self) -> int:
        """The longest time from a row to the row that holds its target. See series/blocks.py."""
        is_late = self.bin_minutes > self.step_minutes or self.index == HIGHEST_KP
        return max(self.leads_minutes) + is_late * self.bin_minutes

    @property
    def margin(self) -> timedelta:
        """The data that are prepared before each window. An outlook's rows need two rotations."""
        return timedelta(days=max(self.margin_days, SERIES[self.series].as_known * HISTORY_DAYS))

    @property
    def task_keys(self) -> dict[str, Any]:
        """The fields of a `Task` that say what it forecasts."""
        return {
            "target": self.index.key,
            "own_target": self.index.text if isinstance(self.target, OwnTarget) else "",
            "step_minutes": self.step_minutes,
            "leads_minutes": sorted(set(self.leads_minutes)),
            "threshold": self.threshold,
        }

    @property
    def has_storms(self) -> bool:
        """Whether its windows are storms, not years or dates."""
        return bool(self.catalogue or self.detect)

    @property
    def leaks(self) -> str:
        """The caveat on how the protocol looks ahead, for all results. Empty if it does not."""
        is_used = {
            "the neighbours of its test rows are trained on": self.split.kind == "random_rows",
            "its test storms are trained on": self.split.kind == "kept_in",
            "its index is smoothed with later values": self.smoothed_index,
        }
        causes = [cause for cause in is_used if is_used[cause]]
        return f"Unfit to measure skill: {', and '.join(causes)}." if causes else ""


class ModelEntry(Strict):
    """A model in the config. Extra keys are the method's settings, which its `Settings` checks."""

    model_config = ConfigDict(extra="allow")
    method: Name
    memory_mb: PositiveInt = 1000
    minutes: PositiveInt = 10
    threads: PositiveInt = 1
    folds_per_job: PositiveInt = 1
    cut_down: bool = False
    device: Device | None = None


class Paper(Strict):
    """A paper on the first page, shown by its `model` in the first of its `studies` with a page."""

    name: str
    task: str
    studies: list[Name] = Field(min_length=1)
    lead_minutes: NonNegativeInt
    model: Name
    baseline: Name = "persistence"
    ours: Name = "ringcast"
    hindcast: bool = False  # whether the forecasts of `ours` are hindcasts
    other_split: str = ""  # how the published score's split differs from ringcast's, if it does
    link: str = ""
    methods: list[Name] = []  # a study that uses one of these cites the paper


class Archives(Strict):
    """Addresses that replace the real archives' or the mirror's."""

    spdf: str | None = None
    cdaw: str | None = None
    donki: str | None = None
    sdac: str | None = None
    jsoc: str | None = None


class Network(Strict):
    """The retries, timeout and parallel connections of downloads."""

    retries: NonNegativeInt = 4
    backoff_seconds: NonNegativeFloat = 1
    timeout_seconds: PositiveFloat = 60
    connections: PositiveInt = 4


class Config(Strict):
    """The top-level keys."""

    mirror: str | None = None
    archives: Archives = Archives()
    images: str | None = None
    particle_snow: Literal["suppress", "keep", "reject"] = "suppress"
    delete_raw_frames: bool = False
    pilot_stops: bool = True
    network: Network = Network()
    refresh_days: PositiveInt = 365
    tuning_trials: PositiveInt = 30
    simulated: bool = False
    seed: NonNegativeInt = 0
    device: Device = "cpu"
    skip: list[Name] = []
    only_own_studies: bool = False
    train_until: date | None = None
    studies: dict[Name, Study]
    models: dict[Name, ModelEntry]
    names: dict[Name, tuple[str, str]] = {}  # a model's plain name, and a line on what it is
    papers: dict[Name, Paper] = {}
