"""Rigs of one, three and eight cameras, beside OpenCV and mrcal on the same points.

Its arguments name the parts to run: one, three and eight."""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import mrcal
import numpy as np

from held_out import Array, Lens, View, rms
from real_sets import SHARED, RealSet, available_sets, calibrate, link_pairs
from solvers import SPLITS, Camera, Shot, Task, camera_matrix, cameras_in, ghostboard, mrcal_program, rotation_matrix

Result = tuple[list[Camera], Array]  # And the target's points, as the solver has them.
Peer = Callable[[Task, list[Shot], list[Camera]], Result]


def seeded_mrcal(task: Task, shots: list[Shot], seed: list[Camera]) -> Result:
    """Started from Ghostboard's result, since its own start fails on some sets. It fits its two terms of warp."""
    views = [(frame, side, view) for frame, shot in enumerate(shots) for side, view in enumerate(shot) if view]
    observed = np.full((len(views), task.rows * task.columns, 3), -1.0)
    for rows, (_, _, view) in zip(observed, views):
        rows[list(view)] = np.c_[list(view.values()), np.ones(len(view))]
    terms = 8 if task.real.wide else 5
    problem = dict(
        intrinsics=np.array([np.r_[c.lens.matrix[[0, 1, 0, 1], [0, 1, 2, 2]], np.r_[c.lens.terms, np.zeros(8)][:terms]] for c in seed]),
        extrinsics_rt_fromref=np.array([np.r_[cv2.Rodrigues(c.rotation)[0].ravel(), c.translation / 1000] for c in seed[1:]]).reshape(-1, 6),
        frames_rt_toref=np.array([fit_pose(seed, task.nominal, shot)[0] * [1, 1, 1, 1e-3, 1e-3, 1e-3] for shot in shots]),
        points=None, observations_point=None, indices_point_camintrinsics_camextrinsics=None,
        observations_board=observed.reshape(-1, task.rows, task.columns, 3),
        indices_frame_camintrinsics_camextrinsics=np.int32([(frame, side, side - 1) for frame, side, _ in views]),
        lensmodel=f"LENSMODEL_OPENCV{terms}", imagersizes=np.int32([task.size] * len(seed)), calobject_warp=np.zeros(2),
        calibration_object_spacing=task.pitch / 1000, do_optimize_intrinsics_core=True, do_optimize_intrinsics_distortions=True,
        do_optimize_extrinsics=True, do_optimize_frames=True, do_optimize_calobject_warp=True,
        do_apply_regularization=True, do_apply_outlier_rejection=True, verbose=False)
    mrcal.optimize(**problem)
    return ([Camera(Lens(camera_matrix(*lens[:4]), lens[4:]), rotation_matrix(pose[:3]), 1000 * pose[3:])
             for lens, pose in zip(problem["intrinsics"], np.r_[np.zeros((1, 6)), problem["extrinsics_rt_fromref"]])],
            1000 * mrcal.ref_calibration_object(task.columns, task.rows, task.pitch / 1000, calobject_warp=problem["calobject_warp"]).reshape(-1, 3))


def opencv(task: Task, shots: list[Shot], _: list[Camera], freed: bool = False) -> Result:
    views = [dict(sorted(shot[0].items())) for shot in shots]
    # It can free the target's points only if every view has them all.
    if freed and any(len(view) < len(task.nominal) for view in views):
        return [], task.nominal
    fit = cv2.calibrateCameraRO([np.float32(task.nominal[list(view)]) for view in views], [np.float32(list(view.values())) for view in views],
                                task.size, task.columns - 1 if freed else -1, None, None, flags=cv2.CALIB_RATIONAL_MODEL if task.real.wide else 0)
    return [Camera(Lens(*fit[1:3]), np.eye(3), np.zeros(3))], np.float64(fit[5]).reshape(-1, 3) if freed else task.nominal


def fit_pose(cameras: list[Camera], points: Array, shot: Shot) -> tuple[Array, float]:
    """The target's pose, and the RMS that it leaves in pixels."""
    seen = [(camera, points[list(view)], np.array(list(view.values()))) for camera, view in zip(cameras, shot) if view]
    first, objects, pixels = seen[0]
    _, turn, shift = cv2.solvePnP(objects * [1, 1, 0], pixels, first.lens.matrix, None if first.lens.fisheye else first.lens.terms)
    pose = np.r_[cv2.Rodrigues(first.rotation.T @ cv2.Rodrigues(turn)[0])[0].ravel(), first.rotation.T @ (shift.ravel() - first.translation)]

    def residuals(at: Array) -> Array:
        return np.concatenate([(camera.lens.project((objects @ rotation_matrix(at[:3]).T + at[3:]) @ camera.rotation.T + camera.translation)
                                - pixels).ravel() for camera, objects, pixels in seen])

    for _ in range(8):
        now = residuals(pose)
        pose -= np.linalg.lstsq(np.array([(residuals(pose + step) - now) / 1e-6 for step in 1e-6 * np.eye(6)]).T, now, rcond=None)[0]
    return pose, float(np.sqrt(2 * np.mean(residuals(pose) ** 2)))


def held_out(task: Task, shots: list[Shot], peers: list[Peer], scored: range) -> Array:
    """A row for each scored shot, a column for each solver, and then its own target and the drawing."""
    rows = []
    for split in range(SPLITS):
        training = [shot for i, shot in enumerate(shots) if i % SPLITS != split]
        ours = ghostboard(task, training)
        results = [(cameras_in(model), np.array(ours["target"]["points_mm"])) for model in (ours["corrected"], ours)]
        results += [peer(task, training, cameras_in(ours)) for peer in peers]
        rows += [[[fit_pose(rig, points, shots[i])[1] if rig else np.nan for points in (own, task.nominal)] for rig, own in results]
                 for i in scored if i % SPLITS == split]
    return np.array(rows)


def print_row(name: str, errors: Array) -> None:
    print(f"| {name} |", *("{:.3f}, {:.3f} |".format(*(rms(list(column)) for column in solver.T)).replace("nan, nan", "-") for solver in errors.swapaxes(0, 1)), flush=True)


def shots_in(whole: dict[str, Any]) -> list[Shot]:
    """Their kept points. Those of one name are one instant, though a bump may have parted them."""
    shots: dict[str, list[View]] = {}
    for record in whole["pairs"]:
        shot = shots.setdefault(record["name"], [{} for _ in record["points"]])
        for view, rows in zip(shot, record["points"]):
            view.update({row[0]: np.array(row[1:3]) for row in rows if row[5]})
    return [*shots.values()]


def one(scratch: Path) -> None:
    print("| Left images of | Full model | Ordinary | OpenCV | With its target freed | mrcal |\n" + "|---" * 6 + "|")
    for real in available_sets():
        (folder := scratch / real.name).mkdir()
        link_pairs(real.pairs(), folder)
        task = Task(real, calibrate([str(folder), "--target", real.target], scratch), scratch)
        shots = [shot[:1] for shot in shots_in(task.whole) if shot[0]]
        print_row(real.name, held_out(task, shots, [opencv, partial(opencv, freed=True), seeded_mrcal], range(len(shots))))


def three(scratch: Path) -> None:
    real = RealSet("", SHARED / "charuco-three-cameras", ("", ""), "charuco:20x20:4mm:marker=3.2mm:dict=4x4_1000")
    task = Task(real, calibrate([str(real.folder), "--target", real.target], scratch), scratch)
    shots = shots_in(task.whole)
    print("| Poses given, and scored | Full model | Ordinary | mrcal |\n" + "|---" * 4 + "|")
    print_row("All, and those after the change", held_out(task, shots, [seeded_mrcal], range(12, len(shots))))
    print_row("Those after it", held_out(task, shots[12:], [seeded_mrcal], range(len(shots) - 12)))
    print_row("Those before it", held_out(task, shots[:12], [seeded_mrcal], range(12)))


def eight(scratch: Path) -> None:
    print("| Cameras apart | Views | Ghostboard s | mrcal s | Worst position mm: Ghostboard | mrcal |\n" + "|---" * 6 + "|")
    whole = {"target": {"spec": "chess:10x7:18mm"}, "cameras": [{"image_size": [1600, 1200], "fx": 2400}]}
    task = Task(RealSet("", scratch, ("", ""), ""), whole, scratch)
    lens, middle, random = Lens(camera_matrix(2400, 2400, 805, 595), np.array([-0.1, 0.08, 0, 0])), np.array([0, 0, 700]), np.random.default_rng(1)
    for step_deg in (45, 10):
        turns = [rotation_matrix([0, np.radians(step_deg * side), 0]) for side in range(8)]
        shots: list[Shot] = []
        for number in range(200):
            points = ((task.nominal - task.nominal.mean(0)) @ (tilt := rotation_matrix(random.uniform(-0.5, 0.5, 3))).T
                      + random.uniform(-1, 1, 3) * (110, 80, 50)) @ turns[number % 8]
            pixels = [lens.project(points @ turn.T + middle) + random.normal(0, 0.05, (len(points), 2)) for turn in turns]
            shots.append([dict(enumerate(view)) if (turn @ turns[number % 8].T @ tilt)[2, 2] > 0.5 and (view > 0).all() and (view < task.size).all() else {}
                          for turn, view in zip(turns, pixels)])
        seconds, errors = [], []
        for solve in (lambda *given: cameras_in(ghostboard(*given)), mrcal_program):
            start = time.perf_counter()
            cameras = solve(task, shots)
            seconds.append(time.perf_counter() - start)
            errors.append(max(np.linalg.norm(camera.rotation.T @ camera.translation - turn.T @ middle + middle) for camera, turn in zip(cameras, turns)))
        print(f"| {step_deg}° | {sum(bool(view) for shot in shots for view in shot)} |", "{:.1f} | {:.1f} | {:.2f} | {:.2f} |".format(*seconds, *errors), flush=True)


if __name__ == "__main__":
    for part in (one, three, eight):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))
