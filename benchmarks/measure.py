"""The time and memory of a command."""

import os
import subprocess
import time
from pathlib import Path


def measure(label: str, *words: str | Path, repeats: int = 3) -> None:
    """Print the fastest of some runs, each from a cold start, with its CPU time and peak memory."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{label} failed")
        seconds = time.perf_counter() - started
        runs.append((seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6))
    seconds, cpu_seconds, megabytes = min(runs)
    print(f"{label}: {seconds:.1f} s, {cpu_seconds:.1f} s of CPU, {megabytes:.0f} MB", flush=True)
