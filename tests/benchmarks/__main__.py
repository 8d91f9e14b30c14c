"""Measure the library against its speed targets: ``python -m tests.benchmarks``."""

import sys

from tests.benchmarks.jobs import JOBS
from tests.benchmarks.measure import hardware


def main():
    rows = [row for job in JOBS for row in job()]
    table = [("job", "measured", "result", "target", "met")]
    words = {True: "yes", False: "NO", None: ""}
    table += [(r.job, r.measured, r.result, r.target, words[r.met]) for r in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    for line in table:
        print("|", " | ".join(map(str.ljust, line, widths)), "|")
    print(f"\nCPU time, best of several runs. {hardware()}")
    return int(any(line[-1] == "NO" for line in table))


if __name__ == "__main__":
    sys.exit(main())
