"""Choose the pilot storms, whose image cubes are built and checked before all others."""

from typing import NamedTuple

from ringcast.planning.jobs import Wildcards
from ringcast.planning.study import StudyPlan

PILOT_STORMS = 3
PILOT_PRIORITY = -1  # after the studies without images
BULK_PRIORITY = -2

Form = tuple[int, int]  # a cube's step in minutes, and its size


class Pilot(NamedTuple):
    """A few cubes to try first. Named by its first span, so studies of the same storms share it."""

    form: Form
    spans: list[str]
    for_spans: list[str]  # its own spans, and all that wait for it

    @property
    def verdict(self) -> str:
        step, size = self.form
        return f"data/pilots/{step}min_{size}px/{self.spans[0]}/passed.json"


class Pilots:
    """The pilots of all studies. A cube belongs to that of the first study that reads it."""

    def __init__(self, studies: dict[str, StudyPlan]):
        self.studies = studies
        self.by_cube: dict[tuple[Form, str], Pilot] = {}
        for plan in sorted(studies.values(), key=lambda plan: plan.study.optional):
            if not plan.study.images:
                continue
            form = plan.cube_form
            own = [span for span in plan.image_spans if (form, span) not in self.by_cube]
            pilot = Pilot(form, _spread_over(own), own)
            self.by_cube |= {(form, span): pilot for span in own}

    def of(self, wildcards: Wildcards) -> Pilot:
        """Find the pilot of a cube or pilot job. A cube that no study reads is its own pilot."""
        form = (int(wildcards.step), int(wildcards.size))
        alone = Pilot(form, [wildcards.span], [wildcards.span])
        return self.by_cube.get((form, wildcards.span), alone)

    def has_cube(self, wildcards: Wildcards) -> bool:
        return wildcards.span in self.of(wildcards).spans

    def cubes(self, wildcards: Wildcards) -> list[str]:
        folder = f"data/cubes/{wildcards.step}min_{wildcards.size}px"
        return [f"{folder}/{span}.nc" for span in self.of(wildcards).spans]

    def before_cube(self, wildcards: Wildcards) -> list[str]:
        return [] if self.has_cube(wildcards) else [self.of(wildcards).verdict]

    def before_study(self, wildcards: Wildcards) -> list[str]:
        plan = self.studies[wildcards.study]
        return sorted({self.by_cube[plan.cube_form, span].verdict for span in plan.image_spans})

    def search_priority(self, wildcards: Wildcards) -> int:
        is_of_a_pilot = any(wildcards.span in pilot.spans for pilot in self.by_cube.values())
        return PILOT_PRIORITY if is_of_a_pilot else BULK_PRIORITY


def _spread_over(spans: list[str]) -> list[str]:
    """Take the middle span of each third, so that early and late years are both tried."""
    places = [(2 * part + 1) * len(spans) // (2 * PILOT_STORMS) for part in range(PILOT_STORMS)]
    return [span for place, span in enumerate(spans) if place in places]
