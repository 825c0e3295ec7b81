"""Every index that can be forecast, described once. To forecast another, add its row."""

import json
import re
from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from typing import Any, Literal

Values = Any  # a number, an array or a Series
THIRD = 1 / 3


@dataclass(frozen=True)
class Target:
    """An index: how it is published, and which of its values are a storm."""

    key: str  # its column
    name: str  # for a reader
    unit: str
    step_minutes: int
    stormy: Literal["low", "high"]
    quiet: float  # a storm begins and ends at this value, which also stands in for a missing one
    levels: dict[str, float]  # the named storm levels, mildest first
    threshold: float  # the level of `probability`, unless the user chooses another
    bounds: tuple[float | None, float | None] = (None, None)  # by its definition
    delay_minutes: int = 30  # from the end of a bin until it is published
    in_thirds: bool = False

    @property
    def step(self) -> timedelta:
        """The period that one value stands for."""
        return timedelta(minutes=self.step_minutes)

    @property
    def delay(self) -> timedelta:
        return timedelta(minutes=self.delay_minutes)

    @property
    def is_ring_current(self) -> bool:
        """Whether it measures the ring current, so that the ring current's physics applies."""
        return self.base.key in RING_CURRENT

    @property
    def base(self) -> "Target":
        """The index of which this is the daily peak, or else itself."""
        return next((TARGETS[key] for key, peak in DAILY_PEAKS.items() if peak == self), self)

    @property
    def extreme(self) -> Literal["min", "max"]:
        """The name of the reduction that finds the stormiest value."""
        return "max" if self.stormy == "high" else "min"

    def severity(self, values: Values) -> Values:
        """Change the sign if need be, so that a higher value is always stormier."""
        return values if self.stormy == "high" else -values

    def edge(self, level: float) -> float:
        """Find the value from which a level counts as reached.

        On NOAA's scale a whole Kp begins at the third below, so 5 includes 5−. Only 9 does not.
        The edge lies halfway between two thirds, so that 4.67 and 4.667 count alike.
        """
        if not self.in_thirds:
            return level
        includes_third_below = level == round(level) and level != self.bounds[1]
        return level - THIRD * includes_third_below - THIRD / 2

    def reaches(self, values: Values, level: float) -> Values:
        """Mark the values that are at the level, or stormier. A missing value is not."""
        return self.severity(values) >= self.severity(self.edge(level))

    def levels_reached(self, values: Values) -> Values:
        """Count the named levels that each value reaches. For Kp, that is the G level."""
        return sum(1 * self.reaches(values, level) for level in self.levels.values())

    def towards_threshold(self, share: float) -> float:
        """Find the value that lies this share of the way from `quiet` to `threshold`."""
        return self.quiet + share * (self.threshold - self.quiet)

    @property
    def scale(self) -> float:
        """The size of an ordinary change: 10 nT for Dst."""
        return abs(self.threshold - self.quiet) / 10

    def bounded(self, values: Values) -> Values:
        return values if self.bounds == (None, None) else values.clip(*self.bounds)

    def is_storm_level(self, level: float) -> bool:
        """Whether a level is stormier than `quiet`, and within the bounds."""
        lowest, highest = self.bounds
        is_too_low = lowest is not None and level < lowest
        is_too_high = highest is not None and level > highest
        return self.severity(level) > self.severity(self.quiet) and not (is_too_low or is_too_high)

    @property
    def storm_levels_in_words(self) -> str:
        """Say what `is_storm_level` accepts, to complete "must be ..."."""
        unit = f"in {self.unit}" if self.unit else f"of {self.name}"
        limit = self.bounds[self.stormy == "high"]
        up_to = "" if limit is None else f" and no further than {limit:g}"
        return f"a level {unit} {self.stormier} {self.quiet:g}{up_to}"

    @property
    def stormier(self) -> str:
        return "above" if self.stormy == "high" else "below"

    @property
    def calmer(self) -> str:
        return "below" if self.stormy == "high" else "above"

    @property
    def stormiest(self) -> str:
        return "highest" if self.stormy == "high" else "lowest"

    @property
    def digits(self) -> int:
        """The number of decimals with which a value is shown."""
        return next((places for places in range(6) if self.scale * 10**places >= 3), 6)

    def number(self, value: float) -> str:
        return f"{value:z.{self.digits}f}"

    def with_unit(self, number: str) -> str:
        return f"{number} {self.unit}".strip()

    def amount(self, value: float) -> str:
        """Format a value, such as "-412 nT" or "8.7"."""
        return self.with_unit(self.number(value))

    def level_name(self, level: float) -> str:
        """Format a level, such as "-100 nT", "G1" or "Kp 4"."""
        if self.unit:
            return f"{level:g} {self.unit}"
        codes = {value: name for name, value in self.levels.items() if name.isupper()}
        return codes.get(level, f"{self.base.name} {level:g}")

    def event(self, level: float) -> str:
        """Describe reaching a level, such as "-100 nT or below" or "G1 or above"."""
        return f"{self.level_name(level)} or {self.stormier}"

    def label(self, quantity: str) -> str:
        """Label a quantity that has the index's unit, such as "RMSE (nT)"."""
        return f"{quantity} ({self.unit})" if self.unit else quantity

    @property
    def axis_label(self) -> str:
        return self.label(self.name)

    def level_column(self, level: float) -> str:
        """Name the column of a level's probability, as `probability_50nt` or `probability_g1`."""
        names = {value: name for name, value in self.levels.items()}
        if level in names and not self.unit:
            return f"probability_{names[level].lower()}"
        return f"probability_{self.severity(level):g}{self.unit.lower()}"

    def level_of(self, column: str) -> float | None:
        """Find the level whose probability a column holds, or None. See `level_column`."""
        named = {self.level_column(level): level for level in self.levels.values()}
        number = re.fullmatch(rf"probability_(-?[\d.]+){re.escape(self.unit.lower())}", column)
        return self.severity(float(number[1])) if number else named.get(column)

    @property
    def text(self) -> str:
        """The text that names it in a table: its key, or for a user's own, its description."""
        return self.key if self.key in KNOWN else json.dumps(asdict(self), ensure_ascii=False)


DST = Target(
    key="dst",
    name="Dst",
    unit="nT",
    step_minutes=60,
    stormy="low",
    quiet=0.0,
    levels={"moderate": -50, "intense": -100, "super": -250},
    threshold=-100.0,
)
SYMH = replace(DST, key="symh", name="SYM-H", step_minutes=5)
KP = Target(
    key="kp",
    name="Kp",
    unit="",
    step_minutes=180,
    stormy="high",
    quiet=2.0,
    levels={"G1": 5, "G2": 6, "G3": 7, "G4": 8, "G5": 9},  # NOAA's scale
    threshold=5.0,
    bounds=(0, 9),
    in_thirds=True,
)
HP30 = replace(
    KP,
    key="hp30",
    name="Hp30",
    step_minutes=30,
    levels={"minor": 5, "moderate": 6, "strong": 7, "severe": 8},
    bounds=(0, None),
)
AE = Target(
    key="ae",
    name="AE",
    unit="nT",
    step_minutes=60,
    stormy="high",
    quiet=100.0,
    levels={"moderate": 500, "intense": 1000, "extreme": 1500},
    threshold=1000.0,
    bounds=(0, None),
)
TARGETS = {target.key: target for target in (DST, SYMH, KP, HP30, AE)}
RING_CURRENT = ["dst", "symh"]
LOWEST_DST = replace(DST, key="lowest_dst", name="Lowest Dst of 24 h")
HIGHEST_KP = replace(KP, key="highest_kp", name="Highest Kp of 24 h", step_minutes=360)
DAILY_PEAKS = {"dst": LOWEST_DST, "kp": HIGHEST_KP}  # what an outlook forecasts, by its index
# A day's first outlook. They come every 6 h, so that one of Kp is at NOAA's hour, 22 UT.
FIRST_ISSUE = {"dst": timedelta(0), "kp": timedelta(hours=4)}
KNOWN = TARGETS | {peak.key: peak for peak in DAILY_PEAKS.values()}


def index_key(name: str) -> str:
    """Turn an index's name, as a user types it, into its key: SYM-H is symh."""
    return name.strip().lower().replace("-", "")


def find_target(text: str) -> Target:
    """Read `Target.text`, or a name such as SYM-H. Anything else raises a ValueError."""
    if index_key(text) in KNOWN:
        return KNOWN[index_key(text)]
    try:
        described = json.loads(text)
        return Target(**described | {"bounds": tuple(described["bounds"])})
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"must be one of {', '.join(TARGETS)}") from None
