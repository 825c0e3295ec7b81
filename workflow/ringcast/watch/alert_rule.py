"""When to alert."""

from dataclasses import dataclass

from ringcast.targets import DST, Target
from ringcast.watch.watched_models import G_LEVELS, STORM_LEVELS


@dataclass(frozen=True)
class AlertRule:
    """The rule to alert when the index reaches `threshold` with at least this `probability`."""

    threshold: float
    probability: float
    index: Target = DST
    is_on: bool = True  # if not, it only ends an alert that is in force

    @property
    def levels(self) -> list[float]:
        """The threshold, and the storm levels beyond it."""
        named = STORM_LEVELS if self.index == DST else G_LEVELS
        severity = self.index.severity
        return [
            self.threshold,
            *(each for each in named if severity(each) > severity(self.threshold)),
        ]
