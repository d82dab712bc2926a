"""Time and peak memory of `ghostboard calibrate`, as a whole process, at 20 and at 200 pairs.

A set with fewer pairs is repeated.
"""

import itertools
import os
import subprocess
import tempfile
import time
from pathlib import Path

from real_sets import PROGRAM, RealSet, available_sets, link_pairs


def measure(real: RealSet, count: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        link_pairs(list(itertools.islice(itertools.cycle(real.pairs()), count)), Path(folder))
        start = time.perf_counter()
        process = subprocess.Popen(
            [PROGRAM, "calibrate", folder, "--target", real.target, "-o", f"{folder}/result.json"],
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise RuntimeError(f"{real.name} did not calibrate from {count} pairs")
        return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    print("| set | s at 20 | s at 200 | ratio | MB at 20 | MB at 200 | ratio |\n" + "|---" * 7 + "|")
    for real in available_sets():
        (few_s, few_mb), (many_s, many_mb) = measure(real, 20), measure(real, 200)
        print(f"| {real.name} | {few_s:.1f} | {many_s:.1f} | {many_s / few_s:.1f} "
              f"| {few_mb:.0f} | {many_mb:.0f} | {many_mb / few_mb:.2f} |", flush=True)


if __name__ == "__main__":
    main()
