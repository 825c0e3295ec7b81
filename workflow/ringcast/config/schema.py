"""Every key of the config. docs/configuration.md describes them."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ringcast.settings import Strict


def _in_order(days: tuple[date, date]) -> tuple[date, date]:
    if days[1] < days[0]:
        raise ValueError(f"the period ends ({days[1]}) before it starts ({days[0]})")
    return days


def _fit_for_a_path(name: str) -> str:
    if not (name.isascii() and name.replace("_", "a").isalnum()):
        raise ValueError("a name may hold only letters, digits and underscores")
    return name


Days = Annotated[tuple[date, date], AfterValidator(_in_order)]
Device = Literal["cpu", "cuda", "mps"]
Paths = Annotated[
    list[str], BeforeValidator(lambda one: [one] if isinstance(one, str) else one or [])
]
Name = Annotated[str, AfterValidator(_fit_for_a_path)]


class Gaps(Strict):
    method: Literal["linear", "hold"] = "hold"
    limit_minutes: NonNegativeInt = 360


class Detection(Strict):
    days: Days
    threshold: float = Field(-100, lt=0)


class Images(Strict):
    size: int = Field(256, ge=8, le=1024, multiple_of=8)
    shuffle: bool = False


class FixedSplit(Strict):
    kind: Literal["fixed"]
    test: list[str] = []
    validate_every: int = Field(5, ge=2)


class StormSplit(Strict):
    kind: Literal["leave_one_out"]
    validate_every: int = Field(5, ge=2)


class GroupSplit(Strict):
    kind: Literal["groups"]
    groups: int = Field(ge=2)
    validate_every: int = Field(5, ge=2)


class YearSplit(Strict):
    kind: Literal["years"]
    blocks: list[list[Annotated[int, Field(ge=1900, le=2200)]]] = Field(min_length=3)
    validation: list[PositiveInt]

    @model_validator(mode="after")
    def _each_block_has_another_to_validate(self) -> "YearSplit":
        count = len(self.blocks)
        others = [held != n and held <= count for n, held in enumerate(self.validation, start=1)]
        if others != [True] * count:
            raise ValueError("`validation` must give, for each block, the number of another block")
        years = [year for block in self.blocks for year in block]
        if len(set(years)) < len(years):
            raise ValueError("a year is in two blocks")
        return self


class DateSplit(Strict):
    kind: Literal["dates"]
    train: list[Days] = Field(min_length=1)
    validation: list[Days] = []
    test: list[Days] = Field(min_length=1)


class Section(Strict):
    name: Name
    models: list[Name] = []
    storms: list[str] = []
    periods: list[Days] = []


class Study(Strict):
    title: str = ""
    series: str
    leads_minutes: list[NonNegativeInt] = Field(min_length=1)
    threshold: float = -100
    gaps: Gaps = Gaps()
    generated_index: bool = False
    margin_days: PositiveInt = 2
    wind_delay_minutes: NonNegativeInt = 0
    files: Paths = []
    images: Images | None = None
    catalogue: Paths = []
    detect: Detection | None = None
    split: FixedSplit | StormSplit | GroupSplit | YearSplit | DateSplit = Field(
        discriminator="kind"
    )
    models: list[Name] = Field(min_length=1)
    entries: dict[Name, str] = {}
    baselines: list[Name] = []
    settings: dict[Name, dict[str, Any]] = {}
    analyses: dict[Name, list[Name]] = {}
    sections: list[Section] = []
    published: str | None = None
    companions: list[Name] = []
    optional: bool = False

    @property
    def has_storms(self) -> bool:
        return bool(self.catalogue or self.detect)


class ModelEntry(Strict):
    """The other keys are the method's own settings, which its `Settings` checks."""

    model_config = ConfigDict(extra="allow")
    method: Name
    memory_mb: PositiveInt = 1000
    minutes: PositiveInt = 10
    threads: PositiveInt = 1
    device: Device | None = None


class Archives(Strict):
    spdf: str | None = None
    cdaw: str | None = None
    sdac: str | None = None
    jsoc: str | None = None


class Network(Strict):
    retries: NonNegativeInt = 4
    backoff_seconds: NonNegativeFloat = 1
    timeout_seconds: PositiveFloat = 60
    connections: PositiveInt = 4


class Config(Strict):
    mirror: str | None = None
    archives: Archives = Archives()
    images: str | None = None
    network: Network = Network()
    refresh_days: PositiveInt = 365
    tuning_trials: PositiveInt = 30
    simulated: bool = False
    seed: NonNegativeInt = 0
    device: Device = "cpu"
    skip: list[Name] = []
    studies: dict[Name, Study]
    models: dict[Name, ModelEntry]
