"""The time and memory of a command."""

import os
import subprocess
import time
from pathlib import Path


def measure(label: str, *words: str | Path, repeats: int = 3) -> None:
    """Print the fastest of some runs, each from a cold start, with its peak memory."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{label} failed")
        runs.append((time.perf_counter() - started, usage.ru_maxrss / 1e3))
    print("{}: {:.1f} s, {:.0f} MB".format(label, *min(runs)), flush=True)
