"""Runs Ghostboard and mrcal on one table of points, for any number of cameras."""

import ast
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from held_out import Array, Lens, View, correction_field
from real_sets import RealSet, calibrate

SPLITS = 4
MRCAL_TRIES = 3

Shot = Sequence[View]  # One instant, with a view for each camera.


@dataclass
class Camera:
    lens: Lens
    rotation: Array
    translation: Array


class PeerFailed(Exception):
    """It gives no result from these points."""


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


def mrcal_program(task: Task, shots: Sequence[Shot]) -> list[Camera]:
    """With its defaults: outlier rejection, regularisation and a warped board."""
    command = ["mrcal-calibrate-cameras", "--corners-cache", task.scratch / "corners.vnl", "--outdir", task.scratch,
               "--lensmodel", "LENSMODEL_OPENCV8" if task.real.wide else "LENSMODEL_OPENCV5",
               "--focal", f"{task.whole['cameras'][0]['fx']:.2g}", "--imagersize", *map(str, task.size),
               "--object-spacing", str(task.pitch / 1000), "--object-width-n", str(task.columns),
               "--object-height-n", str(task.rows), *write_table(task, shots)]
    # The same call may fail once and then succeed.
    for _ in range(MRCAL_TRIES):
        if (run := subprocess.run(command, capture_output=True, text=True)).returncode == 0:
            break
        print(f"mrcal exited with {run.returncode}: {run.stderr[-300:]}", file=sys.stderr)
    else:
        raise PeerFailed
    models = [ast.literal_eval((task.scratch / f"camera-{side}.cameramodel").read_text()) for side in range(len(shots[0]))]
    return [Camera(Lens(camera_matrix(*m["intrinsics"][:4]), np.array(m["intrinsics"][4:])),
                   rotation_matrix(m["extrinsics"][:3]), 1000 * np.array(m["extrinsics"][3:])) for m in models]
