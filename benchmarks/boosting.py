"""python benchmarks/boosting.py: the speed of `boosted_full` against a large matrix product.

Run it where dst_arena has its series and folds. Both use one core. Only the matrix products of the
GRU layers are counted, and a backward pass counts as two forward passes.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import torch
from threadpoolctl import threadpool_limits

from ringcast.folds.splits import read_folds
from ringcast.methods.shared.quick_cells import Gru
from ringcast.models.base import Task
from ringcast.planning.config.load import read_config
from ringcast.planning.job_environment import KEEP_FREED_BYTES
from ringcast.planning.study import StudyPlan
from ringcast.storage.tables import read_table
from ringcast.training.data import data_for
from ringcast.training.store import create_model

PROJECT = Path(__file__).resolve().parents[1]
STUDY = "dst_arena"
SIDE = 2048  # of the large matrices
PRODUCTS = 10


def peak_gflops() -> float:
    matrix = np.random.default_rng(0).random((SIDE, SIDE), np.float32)
    started = time.process_time()
    for _ in range(PRODUCTS):
        np.matmul(matrix, matrix)
    return PRODUCTS * 2 * SIDE**3 / (time.process_time() - started) / 1e9


def operations(gru: Gru, inputs: torch.Tensor) -> int:
    """Count the operations of one call. The first step has no product with the state."""
    rows, steps, _ = inputs.shape
    per_row = sum(steps * w.numel() + (steps - 1) * u.numel() for w, u, *_ in gru.all_weights)
    passes = 3 if torch.is_grad_enabled() else 1
    return 2 * rows * per_row * passes


def train_one_fold() -> tuple[float, float]:
    """Return the seconds of CPU and the GFLOP."""
    plan = StudyPlan(STUDY, read_config(PROJECT, {}), PROJECT)
    settings = plan.settings["boosted_full"].model_dump(mode="json")
    model = create_model("boosted_full", settings, Task(**plan.task))
    fold, *_ = read_folds(Path(f"results/{STUDY}/folds.json")).values()
    data = data_for(model, read_table(Path(f"data/series/{STUDY}.parquet")), fold)
    counts = []
    forward = Gru.forward

    def counted(gru: Gru, inputs: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        counts.append(operations(gru, inputs))
        return forward(gru, inputs)

    Gru.forward = counted
    started = time.process_time()
    model.fit(data)
    return time.process_time() - started, sum(counts) / 1e9


if __name__ == "__main__":
    if not KEEP_FREED_BYTES.keys() <= os.environ.keys():  # start again, as a job would start
        variables = {name: str(size) for name, size in KEEP_FREED_BYTES.items()}
        os.execve(sys.executable, sys.orig_argv, variables | os.environ)
    with threadpool_limits(1):
        peak = peak_gflops()
        seconds, gflop = train_one_fold()
    print(f"A large matrix product: {peak:.0f} GFLOP/s")
    print(f"One fold: {gflop:.0f} GFLOP in {seconds:.0f} s, or {gflop / seconds:.0f} GFLOP/s")
