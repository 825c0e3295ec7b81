"""python benchmarks/recurrent.py: our training of lstm_40 against the paper's, on one core.

Run it where dst_rnn has run. Ours is one start on the first fold. The paper's has one window for
each target, and Adam at 0.001 on batches of 128; both use our scaling. It runs until its
validation error is as low as ours, or for 21 times as long; its time leaves out validation.
"""

import time
from collections.abc import Iterator
from pathlib import Path

import torch
from torch import Tensor

from ringcast.folds.purge import TrainingData
from ringcast.folds.splits import read_folds
from ringcast.methods.recurrent.networks import Network
from ringcast.methods.recurrent.recurrent import LOSS_SIGMAS, Recurrent
from ringcast.models.neural.loop import squared_error
from ringcast.storage.tables import read_table
from ringcast.training.data import data_for
from ringcast.training.store import load_model

LONGEST_RATIO = 21
PAPER_RATE = 0.001
PAPER_BATCH = 128


def train_on_chunks(model: Recurrent, data: TrainingData) -> tuple[float, float]:
    """Our way: its seconds, and the validation RMSE."""
    model.restart(data, 0)
    started = time.process_time()
    rmse = model.train_start(data, "chunks")
    return time.process_time() - started, rmse


def train_on_windows(model: Recurrent, data: TrainingData) -> Iterator[tuple[float, float]]:
    """The paper's way: after each epoch, the seconds so far and the validation RMSE."""
    torch.set_flush_denormal(True)  # as our loop does
    model.restart(data, 0)
    validate = model.validator(data)
    x = model.windows(data.series, data.train, model.memory)
    y = model.network.target(model.tensor(model.task.targets(data.series, data.train)))
    adam = torch.optim.Adam(model.network.parameters(), PAPER_RATE)
    seconds = 0.0
    while True:
        started = time.process_time()
        run_epoch(model.network, adam, x, y)
        seconds += time.process_time() - started
        with torch.no_grad():
            rmse = validate().item()
        yield seconds, rmse


def run_epoch(network: Network, adam: torch.optim.Adam, x: Tensor, y: Tensor) -> None:
    """One pass over the windows, with a loss on the last step of each."""
    for rows in torch.randperm(len(x)).split(PAPER_BATCH):
        forecast, _ = network(x[rows], masks=network.draw_masks(len(rows)))
        loss = (
            squared_error(forecast[:, -1], y[rows])
            * (network.settings.target_sigmas / LOSS_SIGMAS) ** 2
        )
        adam.zero_grad()
        loss.backward()
        adam.step()


def main() -> None:
    model = load_model(Path("results/dst_rnn/models/lstm_40/block_1"))
    assert isinstance(model, Recurrent)
    fold = read_folds(Path("results/dst_rnn/folds.json"))["block_1"]
    data = data_for(model, read_table(Path("data/series/dst_rnn.parquet")), fold)

    our_seconds, our_rmse = train_on_chunks(model, data)
    print(f"Chunks: {our_seconds:.0f} s, {our_rmse:.2f} nT", flush=True)
    for epoch, (seconds, rmse) in enumerate(train_on_windows(model, data), start=1):
        print(f"Windows, epoch {epoch}: {seconds:.0f} s, {rmse:.2f} nT", flush=True)
        ratio = seconds / our_seconds
        if rmse <= our_rmse:
            print(f"{ratio:.1f} times faster")
            return
        if ratio > LONGEST_RATIO:
            print(f"Over {ratio:.1f} times faster")
            return


if __name__ == "__main__":
    main()
