"""python benchmarks/recurrent.py TARGET_NT: chunked training against one window for each target.

Run it where dst_rnn has run. Both ways train lstm_40 on the first fold, with the same loop, until
the validation RMSE reaches the target. Each doubles its schedule until it gets there; the time is
that of the schedule that did, and leaves out validation.
"""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from torch import Tensor

from ringcast.folds.splits import read_folds
from ringcast.models.neural.loop import batches, squared_error, train
from ringcast.models.neural.optimisers import Adam
from ringcast.models.recurrent import LOSS_SCALE
from ringcast.models.store import load_model
from ringcast.tables import read_table
from ringcast.training import data_for

model: Any = load_model(Path("results/dst_rnn/models/lstm_40/block_1"))
data = data_for(
    model,
    read_table(Path("data/series/dst_rnn.parquet")),
    read_folds(Path("results/dst_rnn/folds.json"))["block_1"],
)


def windowed(batch: int = 128) -> Iterator[Tensor]:
    network = model.network
    x, y = (
        model.windows(data.series, data.train, model.memory),
        network.target(model.tensor(model.task.targets(data.series, data.train))),
    )
    return (
        squared_error(network(x[rows], None, network.draw_masks(batch))[0][:, -1], y[rows])
        * LOSS_SCALE
        for rows in batches(len(x), batch)
    )


def seconds_to(
    target: float, name: str, losses: Callable[[], Iterator[Tensor]], rate: float
) -> float:
    steps = 1000
    while True:
        model.restart(data, 0)
        source, started = losses(), time.process_time()
        train(model.network, source, None, Adam(model.network.parameters(), rate), steps)
        seconds, error = time.process_time() - started, model.validator(data)().item()
        print(f"{name}: {steps} steps, {seconds:.0f} s, {error:.2f} nT", flush=True)
        if error <= target:
            return seconds
        steps *= 2


target = float(sys.argv[1])
ours = seconds_to(target, "chunks", lambda: model.losses(data), model.settings.learning_rate)
print(f"{seconds_to(target, 'windows', windowed, 0.005) / ours:.1f} times faster")
