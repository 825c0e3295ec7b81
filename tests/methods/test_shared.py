"""The training loop and the logistic alarm."""

import numpy as np
import pytest
import torch

from ringcast.methods.shared.logistic import best_threshold
from ringcast.models.neural.loop import train, weighted_batches
from ringcast.models.neural.optimisers import Adam


def test_training_stops_early_and_keeps_the_best_weights():
    network = torch.nn.Linear(1, 1)
    scores = iter([4.0, 3.0, 1.0, 2.0, 2.0, 0.0])  # the first is the untrained network's
    biases = []

    def validate():
        biases.append(network.bias.item())
        return torch.tensor(next(scores))

    losses = (network.bias.sum() for _ in range(10))
    best = train(network, losses, validate, Adam([network.bias], 0.1), 10, patience=2)
    assert best == 1
    assert len(biases) == 5
    assert network.bias.item() == biases[2]


def test_rows_are_drawn_in_proportion_to_their_weights():
    torch.manual_seed(0)
    rows = next(weighted_batches(torch.tensor([0.0, 1, 3]), 4000))
    assert (rows.bincount() / 4000).tolist() == pytest.approx([0, 0.25, 0.75], abs=0.03)


def test_the_threshold_has_the_best_tss():
    score = np.array([0.1, 0.2, 0.3, 0.5, 0.9])
    event = np.array([False, False, False, True, True])
    assert best_threshold(score, event) == pytest.approx(0.4)
