"""Rigs of one, three and eight cameras, beside OpenCV and mrcal on the same points.

Its arguments name the parts to run: one, three and eight."""

import ast
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from held_out import Array, Lens, View, rms
from real_sets import SHARED, RealSet, available_sets, calibrate, link_pairs
from solvers import (SPLITS, Camera, Result, Shot, Task, camera_matrix, cameras_in, fit_pose, ghostboard, rotation_matrix,
                     seeded_mrcal, write_table)

MRCAL_TRIES = 3  # The same call may fail once and then succeed.

Peer = Callable[[Task, list[Shot], list[Camera]], Result]


def mrcal_program(task: Task, shots: list[Shot]) -> list[Camera]:
    """With its defaults: outlier rejection, regularisation and a warped board."""
    command = ["mrcal-calibrate-cameras", "--corners-cache", task.scratch / "corners.vnl", "--outdir", task.scratch,
               "--lensmodel", "LENSMODEL_OPENCV8" if task.real.wide else "LENSMODEL_OPENCV5",
               "--focal", f"{task.whole['cameras'][0]['fx']:.2g}", "--imagersize", *map(str, task.size),
               "--object-spacing", str(task.pitch / 1000), "--object-width-n", str(task.columns),
               "--object-height-n", str(task.rows), *write_table(task, shots)]
    subprocess.run(command, check=True, capture_output=True, text=True)
    models = [ast.literal_eval((task.scratch / f"camera-{side}.cameramodel").read_text()) for side in range(len(shots[0]))]
    return [Camera(Lens(camera_matrix(*m["intrinsics"][:4]), np.array(m["intrinsics"][4:])),
                   rotation_matrix(m["extrinsics"][:3]), 1000 * np.array(m["extrinsics"][3:])) for m in models]


def timed(solve: Callable[[], list[Camera]], tries: int = 1) -> tuple[list[Camera], float]:
    """With the seconds of the try that succeeded."""
    for _ in range(tries):
        start = time.perf_counter()
        try:
            return solve(), time.perf_counter() - start
        except subprocess.CalledProcessError as failure:
            print(f"{failure.cmd[0]} exited with {failure.returncode}: {failure.stderr[-300:]}", file=sys.stderr)
    sys.exit("Error: that program gave no result.")


def opencv(task: Task, shots: list[Shot], _: list[Camera], freed: bool = False) -> Result:
    views = [dict(sorted(shot[0].items())) for shot in shots]
    # It can free the target's points only if every view has them all.
    if freed and any(len(view) < len(task.nominal) for view in views):
        return [], task.nominal
    fit = cv2.calibrateCameraRO([np.float32(task.nominal[list(view)]) for view in views], [np.float32(list(view.values())) for view in views],
                                task.size, task.columns - 1 if freed else -1, None, None, flags=cv2.CALIB_RATIONAL_MODEL if task.real.wide else 0)
    return [Camera(Lens(*fit[1:3]), np.eye(3), np.zeros(3))], np.float64(fit[5]).reshape(-1, 3) if freed else task.nominal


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
    """Their points, outliers included. Those of one name are one instant, though a bump may have parted them."""
    shots: dict[str, list[View]] = {}
    for record in whole["pairs"]:
        shot = shots.setdefault(record["name"], [{} for _ in record["points"]])
        for view, rows in zip(shot, record["points"]):
            view.update({row[0]: np.array(row[1:3]) for row in rows})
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
        rigs, seconds = zip(timed(lambda: cameras_in(ghostboard(task, shots))), timed(lambda: mrcal_program(task, shots), MRCAL_TRIES))
        errors = [max(np.linalg.norm(camera.rotation.T @ camera.translation - turn.T @ middle + middle) for camera, turn in zip(rig, turns))
                  for rig in rigs]
        print(f"| {step_deg}° | {sum(bool(view) for shot in shots for view in shot)} |", "{:.1f} | {:.1f} | {:.2f} | {:.2f} |".format(*seconds, *errors), flush=True)


if __name__ == "__main__":
    for part in (one, three, eight):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            with tempfile.TemporaryDirectory() as folder:
                part(Path(folder))
