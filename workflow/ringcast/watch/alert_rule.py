"""When to alert."""

from dataclasses import dataclass
from datetime import timedelta

from ringcast.targets import DST, Target
from ringcast.watch.watched_models import G_LEVELS, STORM_LEVELS

CALM_SHARE = 0.5  # of the alerting probability; a storm lasts until the probability is lower
CALM_FOR = timedelta(hours=6)  # so that a second dip is the same storm
FORGOTTEN_AFTER = timedelta(days=2)  # without a round; a storm after that counts as a new one


@dataclass(frozen=True)
class AlertRule:
    """The rule to alert when the index reaches `threshold` with at least this `probability`."""

    threshold: float
    probability: float
    index: Target = DST
    is_on: bool = True  # if not, it only ends an alert that is in force

    def is_stormy(self, probability: float, last_value: float, level: float) -> bool:
        """Whether a storm that was alerted at this level, which has this probability, goes on."""
        return probability >= CALM_SHARE * self.probability or self.index.reaches(last_value, level)

    @property
    def levels(self) -> list[float]:
        """The threshold, and the storm levels beyond it."""
        named = STORM_LEVELS if self.index == DST else G_LEVELS
        severity = self.index.severity
        return [
            self.threshold,
            *(each for each in named if severity(each) > severity(self.threshold)),
        ]
