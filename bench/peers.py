"""Held-out epipolar and length error of Ghostboard, OpenCV and mrcal on the same four splits.

All three solvers are given Ghostboard's points, outliers included, because neither peer can detect
every kind of target. On chessboards OpenCV also runs from end to end, on its own corners.
"""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import cv2
import numpy as np

from held_out import Array, Lens, Pair, Rig, Score, View, rms
from real_sets import RealSet, available_sets, calibrate, link_pairs
from solvers import SPLITS, Camera, Task, camera_matrix, cameras_in, ghostboard, rotation_matrix, seeded_mrcal


class PeerFailed(Exception):
    """It gives no result from these points."""


def stereo(cameras: list[Camera]) -> Rig:
    left, right = cameras
    return Rig((left.lens, right.lens), right.rotation, right.translation)


def solve_opencv(task: Task, pairs: list[Pair], freed: bool = False) -> Rig:
    flags = cv2.CALIB_RATIONAL_MODEL if task.real.wide else 0
    ids = [sorted(left.keys() & right.keys()) for left, right in pairs]
    objects = [np.float32(task.nominal[common]) for common in ids]
    images = [[np.float32([pair[side][i] for i in common]) for pair, common in zip(pairs, ids)] for side in (0, 1)]
    starts = [cv2.calibrateCamera(objects, points, task.size, None, None, flags=flags)[1:3] for points in images]
    if freed:
        whole = [i for i, common in enumerate(ids) if len(common) == len(task.nominal)]
        if 2 * len(whole) < len(ids):
            raise PeerFailed
        # Only one camera at a time can free them, and only from whole views. Each gives the target's own frame.
        shapes = [cv2.calibrateCameraRO([objects[i] for i in whole], [points[i] for i in whole], task.size, task.columns - 1,
                                        None, None, flags=flags)[5].reshape(-1, 3) for points in images]
        objects = [np.float32(np.mean(shapes, axis=0)[common]) for common in ids]
    result = cv2.stereoCalibrate(objects, *images, *starts[0], *starts[1], task.size,
                                 flags=flags | cv2.CALIB_USE_INTRINSIC_GUESS,
                                 criteria=(cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 60, 1e-9))
    return Rig((Lens(*result[1:3]), Lens(*result[3:5])), result[5], result[6].ravel())


def opencv_corners(task: Task, file: Path, ours: View) -> View:
    """Numbered as ours are, which spares OpenCV its mistakes with symmetric boards."""
    image = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
    found, corners = cv2.findChessboardCorners(image, (task.columns, task.rows))
    if not found:
        return {}
    grid = corners.reshape(task.rows, task.columns, 2)
    half = max(2, int(0.3 * min(np.linalg.norm(np.diff(grid, axis=axis), axis=2).min() for axis in (0, 1))))
    criteria = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 100, 1e-4)
    refined = np.float64(cv2.cornerSubPix(image, corners, (half, half), (-1, -1), criteria)[:, 0])
    return {i: refined[np.linalg.norm(refined - pixel, axis=1).argmin()] for i, pixel in ours.items()}


def training_sets(pairs: list[Pair]) -> list[list[Pair]]:
    return [[pair for i, pair in enumerate(pairs) if i % SPLITS != split and all(pair)] for split in range(SPLITS)]


def score(task: Task, name: str, rigs: Iterable[Rig], pairs: list[Pair], true_points: Array | None = None) -> None:
    """`rigs` has one for each of the training sets."""
    total = Score(task.nominal if true_points is None else true_points, task.columns)
    try:
        for split, rig in enumerate(rigs):
            for pair in filter(all, pairs[split::SPLITS]):
                total.add(rig, pair)
    except PeerFailed:
        print(f"| {task.real.name} | {name} | failed | | | |", flush=True)
        return
    lengths_mm = (total.error(total.steps()), total.error(total.spans()), total.scatter(total.spans()))
    print(f"| {task.real.name} | {name} | {rms(total.epipolar):.4f} |",
          *(f"{1000 * length:.1f} |" for length in lengths_mm), flush=True)


def score_all(task: Task, pairs: list[Pair], true_points: Array | None = None) -> None:
    sets = training_sets(pairs)
    ours = [ghostboard(task, training) for training in sets]
    solvers = {
        "Ghostboard, full": (stereo(cameras_in(record["corrected"])) for record in ours),
        "Ghostboard, ordinary": (stereo(cameras_in(record)) for record in ours),
        "OpenCV": (solve_opencv(task, training) for training in sets),
        "OpenCV, target freed": (solve_opencv(task, training, freed=True) for training in sets),
        "mrcal": (stereo(seeded_mrcal(task, training, cameras_in(record))[0]) for training, record in zip(sets, ours)),
    }
    for name, rigs in solvers.items():
        score(task, name, rigs, pairs, true_points)


def compare(real: RealSet, scratch: Path) -> None:
    link_pairs(real.pairs(), scratch)
    task = Task(real, calibrate([str(scratch), "--target", real.target], scratch), scratch)
    records = [record for record in task.whole["pairs"] if all(record["points"])]
    pairs = [tuple({row[0]: np.array(row[1:3]) for row in view} for view in record["points"]) for record in records]
    score_all(task, pairs)
    if real.target.startswith("chess"):
        files = [real.pairs()[int(record["name"][:4])] for record in records]
        own = [tuple(opencv_corners(task, *view) for view in zip(names, pair)) for names, pair in zip(files, pairs)]
        score(task, "OpenCV, own corners", (solve_opencv(task, training) for training in training_sets(own)), own)


def compare_on_known_misprint(scratch: Path) -> None:
    """No real target's true lengths are known. These are: it is sheared by 0.2 %, out of square by
    0.1 %, and each point is 30 µm off. Lengths are scored against them instead of the drawing."""
    spec, size = "chess:11x8:18mm", [2048, 2048]
    whole = {"target": {"spec": spec}, "cameras": [{"image_size": size, "fx": 4500}]}
    task = Task(RealSet("simulated misprint", scratch, ("", ""), spec), whole, scratch)
    random = np.random.default_rng(1)
    misprint = np.array([[1.0004, 0.002, 0], [0, 0.9994, 0], [0, 0, 1]])
    truth = (task.nominal - task.nominal.mean(0)) @ misprint.T + random.normal(0, 0.03, task.nominal.shape)
    lens = Lens(camera_matrix(4500, 4500, 1024, 1024), np.array([-0.08, 0.1, 0, 0]))
    pairs: list[Pair] = []
    while len(pairs) < 32:
        left = truth @ rotation_matrix(random.uniform(-0.5, 0.5, 3)).T + random.uniform([-200, -200, 1000], [200, 200, 1350])
        views = [lens.project(points) + random.normal(0, 0.03, (len(truth), 2))
                 for points in (left, left @ rotation_matrix([0, 0.335, 0]).T + [-385, 0, 72])]
        if all(0 < view.min() and view.max() < size[0] for view in views):
            pairs.append((dict(enumerate(views[0])), dict(enumerate(views[1]))))
    score_all(task, pairs, truth)


def main() -> None:
    print("| set | solver | epipolar px | pitch error µm | span error µm | span scatter µm |\n" + "|---" * 6 + "|")
    for real in available_sets():
        with tempfile.TemporaryDirectory() as scratch:
            compare(real, Path(scratch))
    with tempfile.TemporaryDirectory() as scratch:
        compare_on_known_misprint(Path(scratch))


if __name__ == "__main__":
    main()
