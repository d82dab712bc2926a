"""`calibrate` beside an OpenCV script that detects and calibrates, each as a whole process."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from real_sets import PROGRAM, available_sets, link_pairs

RUNS = 5

OPENCV_SCRIPT = """
import sys, glob, cv2, numpy as np
folder, columns, rows = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
board = np.array([(x, y, 0) for y in range(rows) for x in range(columns)], np.float32)
views = []
for pair in zip(*(sorted(glob.glob(f"{folder}/*-{side}.*")) for side in ("left", "right"))):
    found = []
    for file in pair:
        image = cv2.imread(file, cv2.IMREAD_GRAYSCALE)
        ok, corners = cv2.findChessboardCorners(image, (columns, rows))
        if ok:
            found.append(cv2.cornerSubPix(image, corners, (5, 5), (-1, -1), (3, 30, 0.001)))
    if len(found) == 2:
        views.append(found)
left, right = zip(*views)
boards, size = [board] * len(views), image.shape[::-1]
lenses = [x for side in (left, right) for x in cv2.calibrateCamera(boards, side, size, None, None, flags=cv2.CALIB_USE_LU)[1:3]]
print(cv2.stereoCalibrate(boards, left, right, *lenses, size, flags=cv2.CALIB_USE_INTRINSIC_GUESS | cv2.CALIB_USE_LU)[0])
"""


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    print("| set | Ghostboard s | OpenCV s | OpenCV / Ghostboard |\n|---|---|---|---|")
    for real in available_sets():
        kind, size = real.target.split(":")[:2]
        if kind != "chess":
            continue
        with tempfile.TemporaryDirectory() as folder:
            link_pairs(real.pairs(), Path(folder))
            commands = ([str(PROGRAM), "calibrate", folder, "--target", real.target],
                        [sys.executable, "-c", OPENCV_SCRIPT, folder, *size.split("x")])
            times = [[seconds(command) for command in commands] for _ in range(RUNS)]
        ours, theirs = (statistics.median(column) for column in zip(*times))
        print(f"| {real.name} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.2f} |")


if __name__ == "__main__":
    main()
