"""python benchmarks/recurrent.py: our training of lstm_40 against the paper's, on one core.

Run it where dst_rnn has run. Ours is one start on the first fold. The paper's has one window for
each target, and Adam at 0.001 on batches of 128; both use our scaling. It runs until its
validation error is as low as ours, or for 21 times as long; its time leaves out validation.
"""

import time
from itertools import count
from pathlib import Path
from typing import Any

import torch

from ringcast.building_blocks.neural.loop import squared_error, train
from ringcast.building_blocks.neural.optimisers import Adam
from ringcast.folds.splits import read_folds
from ringcast.model_runs.store import load_model
from ringcast.model_runs.training import data_for
from ringcast.models.recurrent import LOSS_SCALE
from ringcast.tables import read_table

LONGEST = 21
model: Any = load_model(Path("results/dst_rnn/models/lstm_40/block_1"))
fold = read_folds(Path("results/dst_rnn/folds.json"))["block_1"]
data = data_for(model, read_table(Path("data/series/dst_rnn.parquet")), fold)

model.restart(data, 0)
optimiser = Adam(model.network.parameters(), model.settings.learning_rate)
started = time.process_time()
target = train(
    model.network, model.losses(data), model.validator(data), optimiser, model.settings.steps
)
ours = time.process_time() - started
print(f"Chunks: {ours:.0f} s, {target:.2f} nT", flush=True)

torch.set_flush_denormal(True)  # as our loop does
model.restart(data, 0)
network, validate, seconds = model.network, model.validator(data), 0.0
x = model.windows(data.series, data.train, model.memory)
y = network.target(model.tensor(model.task.targets(data.series, data.train)))
adam = torch.optim.Adam(network.parameters(), 0.001)
for epoch in count(1):
    started = time.process_time()
    for rows in torch.randperm(len(x)).split(128):
        forecast, _ = network(x[rows], None, network.draw_masks(len(rows)))
        adam.zero_grad()
        (squared_error(forecast[:, -1], y[rows]) * LOSS_SCALE).backward()
        adam.step()
    seconds += time.process_time() - started
    with torch.no_grad():
        error = validate().item()
    print(f"Windows, epoch {epoch}: {seconds:.0f} s, {error:.2f} nT", flush=True)
    if error <= target or seconds > LONGEST * ours:
        break
print(f"{'Over ' * (error > target)}{seconds / ours:.1f} times faster")
