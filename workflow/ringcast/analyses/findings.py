"""The findings of Iong et al. (2022) from SHAP values, each as one share that exceeds another.

Where the paper names several inputs, each must pass alone. Shares are never added up.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from ringcast.analyses.contributions import by_quantity

WIND = ("bx", "by", "bz", "vx", "density", "temperature", "pressure", "es")
INTENSE_NT = -100
MODERATE_NT = -50
QUIET_NT = -20
# The sudden commencements of the paper's two storms, as its Sections 4.2.1 and 4.2.2 bound them.
NOVEMBER = ("2004-11-07 18:00", "2004-11-07 20:45")
JANUARY = ("2004-01-22 01:00", "2004-01-22 11:00")


class Finding(NamedTuple):
    """A claim that holds if `share` exceeds `against`. Both are NaN if no rows can test it."""

    section: str
    text: str
    share: float
    against: float


@dataclass(frozen=True)
class MeanShares:
    """Each input's mean share (%) in the sets of rows that the findings are about."""

    overall: pd.Series
    intense: pd.Series
    moderate: pd.Series
    quiet: pd.Series
    disturbed: pd.Series
    november: pd.Series
    january: pd.Series
    initial: pd.Series
    main: pd.Series
    upper_main: pd.Series  # the main phase, above half of its storm's lowest value
    lower_main: pd.Series
    recovery: pd.Series

    @property
    def inputs(self) -> set[str]:
        return set(self.overall.index)


def mean_shares(shares: pd.DataFrame, observed: pd.Series, phase: pd.Series) -> MeanShares:
    """Average the `shares` of `read_contributions`. `observed` and `phase` have the same rows."""
    shares = by_quantity(shares)
    valid = shares.index.get_level_values("valid").to_series(shares.index)
    phase = phase.reindex(shares.index)
    is_main = phase == "main"
    is_deep = observed < observed.groupby("storm").transform("min") / 2
    return MeanShares(
        overall=shares.mean(),
        intense=shares[observed < INTENSE_NT].mean(),
        moderate=shares[observed.between(INTENSE_NT, MODERATE_NT)].mean(),
        quiet=shares[observed > QUIET_NT].mean(),
        disturbed=shares[observed <= QUIET_NT].mean(),
        november=shares[valid.between(*NOVEMBER)].mean(),
        january=shares[valid.between(*JANUARY)].mean(),
        initial=shares[phase == "initial"].mean(),
        main=shares[is_main].mean(),
        upper_main=shares[is_main & ~is_deep].mean(),
        lower_main=shares[is_main & is_deep].mean(),
        recovery=shares[phase == "recovery"].mean(),
    )


def findings_table(means: MeanShares, index: str, others: Collection[MeanShares]) -> pd.DataFrame:
    """Test the findings for a model with the paper's inputs, with or without the past index.

    One finding compares the latter with the former, among `others`. Other models get no rows.
    """
    findings: list[Finding] = []
    if means.inputs == {index, *WIND}:
        findings = [*_with_the_index(means, index), *_conclusions(means)]
    elif means.inputs == set(WIND):
        findings = [*_without_the_index(means), *_conclusions(means)]
        twins = [other for other in others if other.inputs == {index, *WIND}]
        findings += [_vx_stands_in_for_the_index(means, twin) for twin in twins[:1]]
    table = pd.DataFrame(findings, columns=Finding._fields).dropna()
    columns = {
        "Finding": table["text"],
        "Share (%)": table["share"].astype(float),
        "Against (%)": table["against"].astype(float),
        "Holds": table["share"] > table["against"],
        "Paper's section": "§" + table["section"].astype(str),
    }
    return pd.DataFrame(columns)


def _each_above(
    shares: pd.Series, names: Collection[str], others: Collection[str] = WIND
) -> tuple[float, float]:
    """Find the least share of the named inputs, and the greatest among the others."""
    rest = [name for name in others if name not in names]
    return shares[list(names)].min(), shares[rest].max()


def _with_the_index(means: MeanShares, index: str) -> Iterator[Finding]:
    overall = means.overall
    after_bz = [name for name in WIND if name != "bz"]
    middle = ["density", "vx", "pressure", "es"]
    yield Finding("4.2", "The past index leads all inputs", *_each_above(overall, [index]))
    yield Finding("4.2", "Bz leads the solar wind inputs", *_each_above(overall, ["bz"]))
    yield Finding("4.2", "Pressure comes next", *_each_above(overall, ["pressure"], after_bz))
    yield Finding("4.2", "Bz outweighs Es", overall["bz"], overall["es"])
    yield Finding("4.2", "Pressure outweighs Es", overall["pressure"], overall["es"])
    yield Finding(
        "4.2",
        "Below −100 nT, Bz outweighs both Vx and Es",
        *_each_above(means.intense, ["bz"], ["vx", "es"]),
    )
    yield Finding(
        "4.2",
        "Density, Vx, pressure and Es each outweigh Bx, By and temperature",
        *_each_above(overall, middle, ["bx", "by", "temperature"]),
    )
    yield Finding(
        "4.2.1",
        "November 2004's commencement: density and pressure each lead the other solar wind inputs",
        *_each_above(means.november, ["density", "pressure"]),
    )
    yield Finding(
        "4.2.1",
        "November 2004's commencement: density outweighs pressure",
        means.november["density"],
        means.november["pressure"],
    )
    yield Finding(
        "4.2.2",
        "January 2004's sheath: pressure leads the solar wind inputs",
        *_each_above(means.january, ["pressure"]),
    )
    yield Finding(
        "4.2.2", "The past index leads in recovery", *_each_above(means.recovery, [index])
    )
    for name, words in ((index, "The past index"), ("bz", "Bz")):
        text = f"{words} matters more in the lower half of the main phase's fall than in the upper"
        yield Finding("5", text, means.lower_main[name], means.upper_main[name])


def _without_the_index(means: MeanShares) -> Iterator[Finding]:
    overall = means.overall
    after_bz = [name for name in WIND if name != "bz"]
    yield Finding("4.2", "Bz leads the solar wind inputs", *_each_above(overall, ["bz"]))
    yield Finding(
        "4.2", "Vx and density come next", *_each_above(overall, ["vx", "density"], after_bz)
    )
    yield Finding("4.2", "Bz outweighs Es", overall["bz"], overall["es"])
    yield Finding(
        "4.2",
        "Bz matters more below −100 nT than at −100 to −50 nT",
        means.intense["bz"],
        means.moderate["bz"],
    )
    yield Finding(
        "4.2",
        "Vx matters more at −100 to −50 nT than below −100 nT",
        means.moderate["vx"],
        means.intense["vx"],
    )
    yield Finding(
        "4.2",
        "Density matters more above −20 nT than below",
        means.quiet["density"],
        means.disturbed["density"],
    )
    yield Finding(
        "4.2.1",
        "November 2004's commencement: density and Vx each lead the rest",
        *_each_above(means.november, ["density", "vx"]),
    )
    yield Finding(
        "4.2.2",
        "January 2004's sheath: Vx, Es and density each lead the rest",
        *_each_above(means.january, ["vx", "es", "density"]),
    )


def _conclusions(means: MeanShares) -> Iterator[Finding]:
    """List the paper's conclusions, which do not say which of its two models they are about."""
    both = (means.november + means.january) / 2
    yield Finding(
        "5",
        "Bz matters more in the main phase than before it",
        means.main["bz"],
        means.initial["bz"],
    )
    yield Finding(
        "5",
        "At the two commencements, density outweighs pressure",
        both["density"],
        both["pressure"],
    )
    yield Finding(
        "5", "At the two commencements, Vx outweighs pressure", both["vx"], both["pressure"]
    )


def _vx_stands_in_for_the_index(without: MeanShares, with_index: MeanShares) -> Finding:
    text = "Vx matters more than in the model with the past index"
    return Finding("5", text, without.overall["vx"], with_index.overall["vx"])
