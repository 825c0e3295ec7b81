"""The user's options for reading files, and how a message tells each kind of caller to set them."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ringcast.errors import RingcastError
from ringcast.quantities import IN_GSE, READABLE

PLACES = ("l1", "earth")
QUANTITY_NAMES = (*READABLE, *IN_GSE, "by_gsm", "bz_gsm")
TIME_NAMES = ("time", "year", "month", "day", "doy", "hour", "minute", "second")
NAMES = (*TIME_NAMES, *QUANTITY_NAMES, "quality", "unused")

Caller = Literal["command", "python", "study", "entry"]


@dataclass(frozen=True)
class Hints:
    columns: Mapping[Any, str] = field(default_factory=dict)  # a file's label to one of NAMES
    day_first: bool | None = None
    wind_at: str | None = None
    caller: Caller = "command"
    exogenous: Sequence[str] = ()  # inputs besides the solar wind and the index

    def __post_init__(self) -> None:
        if self.wind_at not in (None, *PLACES):
            raise RingcastError(f"The solar wind is at 'l1' or 'earth', not at '{self.wind_at}'.")
        if not isinstance(self.columns, Mapping):
            raise RingcastError("`columns` must be a dict from your labels to ringcast's names.")
        for label, name in self.columns.items():
            if plain(name) not in map(plain, self.names):
                raise RingcastError(
                    f"Cannot read the column '{label}' as '{name}'. Choose from: "
                    f"{', '.join(self.names)}."
                )

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*NAMES, *self.exogenous]))

    def asks_for(self, name: str) -> bool:
        return name in self.exogenous or name in map(plain, self.columns.values())

    def name_for(self, label: str) -> str | None:
        names = {plain(each): plain(name) for each, name in self.columns.items()}
        return names.get(plain(label))

    def how_to_map(self, label: str = "LABEL", name: str = "NAME") -> str:
        """Give the option that maps a column, to complete a message's "... with"."""
        return self._option(
            flag=f"--column {shlex.quote(f'{label}={name}')}",
            argument=f"columns={{{label!r}: {name!r}}}",
        )

    def how_to_order_dates(self) -> str:
        return self._option("--day-first or --month-first", "day_first=True or day_first=False")

    def how_to_choose_moment(self) -> str:
        return self._option("--at", "at=")

    def how_to_place(self, place: str) -> str:
        return self._option(f"--wind-at {place}", f"wind_at={place!r}")

    def _option(self, flag: str, argument: str) -> str:
        if self.caller == "entry":  # a config has no such options
            return "a column `time` of the form YYYY-MM-DD HH:MM"
        if self.caller == "study":
            return f"{flag} in `ringcast read FILE --output OUT.parquet`, and give the study OUT"
        return flag if self.caller == "command" else argument


def plain(label: object) -> str:
    """Normalise a label's case and spaces, so that labels can be compared."""
    return " ".join(str(label).lower().split())
