"""Time and memory, measured so that a busy machine disturbs them little."""

import os
import platform
import time
import tracemalloc
from pathlib import Path

import numpy as np
import scipy


def side_by_side(*jobs, rounds=7):
    """The least CPU time of each job. They take turns, so that all meet the same conditions."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            best[index] = min(best[index], _cpu_time(job))
    return best


def _cpu_time(job):
    """A quick job is repeated, since the clock may tick only every few milliseconds."""
    began, runs = time.process_time(), 0
    while (spent := time.process_time() - began) < 0.05:
        job()
        runs += 1
    return spent / runs


def peak_memory(job):
    """The most bytes that the job holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def hardware():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor() or platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    )
