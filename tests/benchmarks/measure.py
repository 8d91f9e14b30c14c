"""Time and memory, measured so that other load on the machine has little effect."""

import os
import platform
import time
import tracemalloc
from pathlib import Path

import numpy as np
import scipy


def side_by_side(*jobs, rounds=7):
    """The lowest CPU time of each job. The jobs alternate, so that they run under the same load."""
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
    """The job's peak memory use in bytes, including NumPy's arrays."""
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
