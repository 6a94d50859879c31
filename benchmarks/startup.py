"""`railcast --help` against importing Prefect's flow engine: python -m benchmarks.startup"""

import statistics
import subprocess
import sys
import timeit
from functools import partial
from pathlib import Path


def median_seconds(*command: str | Path) -> float:
    start = partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)
    return statistics.median(timeit.repeat(start, number=1, repeat=7))


if __name__ == "__main__":
    ours = median_seconds(Path(sys.executable).with_name("railcast"), "--help")
    # Importing flows first switches Prefect's telemetry off, and costs nothing.
    theirs = median_seconds(sys.executable, "-c", "import flows, prefect.flow_engine")
    print(f"railcast --help: {ours:.3f} s. Prefect: {theirs:.2f} s. Ratio: {ours / theirs:.3f}")
