"""The penalty and the optional features, chosen by cross-validation inside a fold."""

from functools import cache
from typing import NamedTuple

from ringcast.building_blocks.outlook.fitting import Examples, fit_weights, log_loss
from ringcast.building_blocks.outlook.odds import Inputs, Weights, terms_of


class Choice(NamedTuple):
    """What the training rows decide, besides the weights."""

    penalty: float
    direction: bool = False
    recurrence: bool = False


def choose(folds: list[tuple[Examples, Examples]], penalties: list[float]) -> Choice:
    """The best penalty, then each optional feature if it lowers the loss on held-out rows."""

    @cache
    def held_out_loss(choice: Choice) -> float:
        return sum(_loss(held_out, fit_choice(train, choice)) for train, held_out in folds)

    best = min(map(Choice, penalties), key=held_out_loss)
    best = min(best, best._replace(direction=True), key=held_out_loss)
    return min(best, best._replace(recurrence=True), key=held_out_loss)


def fit_choice(examples: Examples, choice: Choice) -> Weights:
    """A feature that is left out is set to 0, so that its weight stays 0."""
    state, cmes = examples.inputs
    if not choice.recurrence:
        state = state.assign(recurrence=0.0).copy()  # one block of memory is faster to multiply
    if not choice.direction:
        cmes = cmes._replace(strength=cmes.strength.assign(direction=0.0).copy())
    return fit_weights(examples._replace(inputs=Inputs(state, cmes)), choice.penalty)


def _loss(examples: Examples, weights: Weights) -> float:
    return log_loss(terms_of(examples.inputs, weights).odds, examples.events, examples.shares)
