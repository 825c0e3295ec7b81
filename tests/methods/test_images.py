"""Known answers for the equations of Hu et al. (2022)."""

import numpy as np
import pytest
import torch

from ringcast.methods.images.cnn import class_balanced_loss
from ringcast.methods.images.cnn_ensemble import R1, R2, least_squares_weights
from ringcast.methods.images.ranks import cccdf


def test_cccdf_is_a_half_at_the_threshold():
    ranks = cccdf(np.array([-300, -150, -100, -50, 0.0]), np.linspace(-200, 0, 2001), -100)
    assert ranks == pytest.approx([1, 0.75, 0.5, 0.25, 0], abs=2e-3)


def test_the_loss_weighs_classes_equally():
    target = torch.tensor([[0.6]] + [[0.4]] * 20)
    storm = target > 0.5
    off_in_the_storm = class_balanced_loss(target.where(~storm, target + 0.1), target).item()
    off_in_the_quiet = class_balanced_loss(target.where(storm, target + 0.1), target).item()
    expected = 0.1**2 * np.cos(0.9 * np.pi * 0.1)
    assert off_in_the_storm == pytest.approx(expected, rel=1e-4)
    assert off_in_the_quiet == pytest.approx(expected, rel=2e-3)


def test_eq_17_is_the_minimum_of_eq_11():
    random = np.random.default_rng(0)
    p = random.random((200, 4))
    target = random.random(200) ** 3
    storm = target >= 0.5
    q = np.where(storm, 1 / storm.mean(), 1 / (~storm).mean())

    def cost(weights):
        return q @ (target - p @ weights) ** 2 + R1 * weights.sum() + R2 * weights @ weights

    best = least_squares_weights(p, target)
    nearby = best + random.normal(0, 1e-5, (20, 4))
    assert cost(best) <= min(map(cost, nearby))
