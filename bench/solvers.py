"""Runs Ghostboard and mrcal on one table of points, for any number of cameras."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import mrcal
import numpy as np

from held_out import Array, Lens, View, correction_field
from real_sets import RealSet, calibrate

SPLITS = 4

Shot = Sequence[View]  # One instant, with a view for each camera.


@dataclass
class Camera:
    lens: Lens
    rotation: Array
    translation: Array


Result = tuple[list[Camera], Array]  # And the target's points, as the solver has them.


@dataclass
class Task:
    real: RealSet
    whole: dict[str, Any]  # Ghostboard's calibration from all pairs, for its points and sizes.
    scratch: Path

    def __post_init__(self) -> None:
        self.spec = re.sub(":dot=.*", "", self.whole["target"]["spec"])
        kind, size, pitch = self.spec.split(":")[:3]
        self.columns, self.rows = (int(n) - (kind == "charuco") for n in size.split("x"))
        self.pitch = float(pitch.removesuffix("mm"))
        self.nominal = self.pitch * np.array(
            [(column, row, 0) for row in range(self.rows) for column in range(self.columns)], float)
        self.size = tuple(self.whole["cameras"][0]["image_size"])


def camera_matrix(fx: float, fy: float, cx: float, cy: float) -> Array:
    return np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]], float)


def rotation_matrix(vector: list[float]) -> Array:
    return cv2.Rodrigues(np.array(vector, float))[0]


def write_table(task: Task, shots: Sequence[Shot]) -> list[str]:
    """Returns a pattern for each camera's names."""
    lines = ["# filename x y level"]
    for number, shot in enumerate(shots):
        for side, view in enumerate(shot):
            lines += [f"pose{number:03}-cam{side}.png " + ("{} {} 0".format(*view[i]) if i in view else "- - -")
                      for i in range(len(task.nominal) if view else 1)]
    (task.scratch / "corners.vnl").write_text("\n".join(lines) + "\n")
    return [f"*cam{side}.png" for side in range(len(shots[0]))]


def ghostboard(task: Task, shots: Sequence[Shot]) -> dict[str, Any]:
    cameras = [f"--camera={pattern}" for pattern in write_table(task, shots)]
    return calibrate(["--points", str(task.scratch / "corners.vnl"), *cameras, "--target", task.spec,
                      "--image-size", "{}x{}".format(*task.size)], task.scratch)


def cameras_in(record: dict[str, Any]) -> list[Camera]:
    return [Camera(Lens(camera_matrix(c["fx"], c["fy"], c["cx"], c["cy"]), np.array(c["distortion"]), c["lens"] == "fisheye",
                        correction_field(c["image_size"], c["field_px"]) if "field_px" in c else np.zeros_like),
                   rotation_matrix(c["camera_from_rig"]["rotation_vector"]), np.array(c["camera_from_rig"]["translation_mm"]))
            for c in record["cameras"]]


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


def seeded_mrcal(task: Task, shots: Sequence[Shot], seed: list[Camera]) -> Result:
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
