"""`calibrate` beside an OpenCV script that detects and calibrates, each as a whole process.

An argument names another build of Ghostboard, to be timed beside them."""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np

from real_sets import PROGRAM, available_sets, link_pairs
from rendering import Board, Camera, rotation

RUNS = 5

# It reads and detects on both cores. Large images are searched at a smaller size first if its last
# argument says so, and the quicker way counts.
OPENCV_SCRIPT = """
import sys, glob, cv2, numpy as np
from concurrent.futures import ThreadPoolExecutor
folder, spec, shrink = sys.argv[1], sys.argv[2].split(":"), int(sys.argv[3])
columns, rows = map(int, spec[1].split("x"))
flags = cv2.CALIB_USE_LU
if spec[0] == "charuco":
    flags |= cv2.CALIB_RATIONAL_MODEL
    book = cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, "DICT_" + spec[4][5:].upper()))
    drawn = cv2.aruco.CharucoBoard_create(columns, rows, float(spec[2][:-2]), float(spec[3][7:-2]), book)
    board = np.array(drawn.chessboardCorners)
else:
    board = np.array([(x, y, 0) for y in range(rows) for x in range(columns)], np.float32)
def detect(file):
    image = cv2.imread(file, cv2.IMREAD_GRAYSCALE)
    if spec[0] == "charuco":
        markers, found, _ = cv2.aruco.detectMarkers(image, book)
        _, corners, found = cv2.aruco.interpolateCornersCharuco(markers, found, image, drawn)
        return dict(zip(found.ravel(), corners)) if found is not None else {}, image.shape[::-1]
    for scale in sorted({shrink, 1}, reverse=True):
        small = cv2.resize(image, None, fx=1 / scale, fy=1 / scale, interpolation=cv2.INTER_AREA)
        ok, corners = cv2.findChessboardCorners(small, (columns, rows))
        if ok:
            corners = cv2.cornerSubPix(image, (corners + 0.5) * scale - 0.5, (5, 5), (-1, -1), (3, 30, 0.001))
            return dict(enumerate(corners)), image.shape[::-1]
    return {}, image.shape[::-1]
with ThreadPoolExecutor(2) as pool:
    found = list(pool.map(detect, sorted(glob.glob(f"{folder}/*"))))
    size, boards, views = found[0][1], [], ([], [])
    for (left, _), (right, _) in zip(found[::2], found[1::2]):
        if len(both := sorted(left.keys() & right.keys())) >= 12:
            boards.append(board[both])
            for view, seen in zip(views, (left, right)):
                view.append(np.array([seen[id] for id in both]))
    lenses = [x for fit in pool.map(lambda view: cv2.calibrateCamera(boards, view, size, None, None, flags=flags), views) for x in fit[1:3]]
print(len(boards), cv2.stereoCalibrate(boards, *views, *lenses, size, flags=cv2.CALIB_USE_INTRINSIC_GUESS | flags)[0])
"""


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def draw_small_board_in_clutter(folder: Path) -> str:
    """16 pairs of 4.5-megapixel colour JPEGs, in which the board is a fifth of the image wide."""
    board, random = Board(9, 6, 12), np.random.default_rng(1)
    cameras = [Camera((2592, 1728), 3000, x_mm, 700) for x_mm in (-60, 60)]
    for number in range(16):
        pose = rotation(random.uniform(-1, 1, 3) * (30, 30, 15)), random.uniform(-1, 1, 3) * (190, 120, 70) + (0, 0, 700)
        for side, camera in zip(("left", "right"), cameras):
            backdrop = np.clip(camera.clutter + random.normal(0, 2, camera.clutter.shape), 0, 255).astype(np.uint8)
            cv2.imwrite(str(folder / f"{number:04}-{side}.jpg"), camera.photograph(board, [pose], backdrop, random),
                        [cv2.IMWRITE_JPEG_QUALITY, 92])
    return board.spec


def print_row(name: str, folder: Path, spec: str, shrinks: list[int]) -> None:
    ours = [[program, "calibrate", str(folder), "--target", spec] for program in (str(PROGRAM), *sys.argv[1:2])]
    theirs = [[sys.executable, "-c", OPENCV_SCRIPT, str(folder), spec, str(shrink)] for shrink in shrinks]
    times = [statistics.median(column) for column in zip(*([seconds(one) for one in ours + theirs] for _ in range(RUNS)))]
    rivals = [min(times[len(ours):]), *times[1:len(ours)]]
    said = [subprocess.run(one, check=True, capture_output=True, text=True).stdout for one in (ours[0], theirs[0])]
    pairs = re.findall(r"(\d+) pairs", said[0])[0], said[1].split()[0]
    print(f"| {name} | {pairs[0]}, {pairs[1]} | {times[0]:.2f} | " + " | ".join(f"{rival:.2f} | {rival / times[0]:.2f}" for rival in rivals) + " |", flush=True)


def main() -> None:
    other = " The other build s | Ratio |" if len(sys.argv) > 1 else ""
    print(f"| Set | Pairs used by each | Ghostboard s | OpenCV s | Ratio |{other}\n" + "|---" * (7 if other else 5) + "|")
    for real in available_sets():
        if real.target.startswith("ch"):
            with tempfile.TemporaryDirectory() as folder:
                link_pairs(real.pairs(), Path(folder))
                print_row(real.name, Path(folder), real.target, [1, 2] if real.target.startswith("chess") else [1])
    with tempfile.TemporaryDirectory() as folder:
        print_row("4.5 MP, rendered", Path(folder), draw_small_board_in_clutter(Path(folder)), [1, 2, 3])


if __name__ == "__main__":
    main()
