"""A stereo rig drawn with NumPy and OpenCV alone, so that it shares no code with Ghostboard."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Pose = tuple[Array, Array]  # The rig's frame from the board's.
PHOTOGRAPHS = Path("/usr/share/doc/opencv-doc/examples/data")
CLUTTER = ["building.jpg", "board.jpg", "home.jpg", "stuff.jpg", "leuvenA.jpg", "graf1.png", "aero1.jpg", "aloeL.jpg",
           "starry_night.jpg"]


def rotation(degrees: Any) -> Array:
    return cv2.Rodrigues(np.radians(np.array(degrees, float)))[0]


@dataclass(frozen=True)
class Board:
    columns: int
    rows: int
    pitch_mm: float

    @property
    def spec(self) -> str:
        return f"chess:{self.columns}x{self.rows}:{self.pitch_mm:g}mm"

    @property
    def half_mm(self) -> Array:
        """With its blank border."""
        return (np.array([self.columns, self.rows]) + 2.4) * self.pitch_mm / 2

    def shade(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Its reflectance at these points from its centre, and where there is any of it."""
        def edge(value: Array) -> Array:
            return np.tanh(value / (np.hypot(*np.gradient(value)) + 1e-9) / 0.9)

        i, j = x / self.pitch_mm + (self.columns + 1) / 2, y / self.pitch_mm + (self.rows + 1) / 2
        inside = (1 + edge(np.minimum(np.minimum(i, self.columns + 1 - i), np.minimum(j, self.rows + 1 - j)))) / 2
        dark = inside * (1 + edge(np.sin(np.float32(np.pi) * i)) * edge(np.sin(np.float32(np.pi) * j))) / 2
        return 215 - 190 * dark, (abs(x) < self.half_mm[0]) & (abs(y) < self.half_mm[1])


@dataclass(frozen=True)
class Camera:
    size: tuple[int, int]
    focal_px: float
    x_mm: float
    aim_mm: float
    distortion: tuple[float, float, float, float] = (-0.12, 0.06, 0.0004, -0.0003)

    @property
    def matrix(self) -> Array:
        return np.array([[self.focal_px, 0, self.size[0] / 2 + 7], [0, self.focal_px, self.size[1] / 2 - 5], [0, 0, 1]])

    @property
    def rig_from_camera(self) -> Pose:
        return rotation([0, -np.degrees(np.arctan2(self.x_mm, self.aim_mm)), 0]), np.array([self.x_mm, 0, 0])

    @cached_property
    def rays(self) -> Array:
        pixels = np.dstack(np.meshgrid(*(np.arange(n, dtype=float) for n in self.size))).reshape(-1, 1, 2)
        flat = cv2.undistortPointsIter(pixels, self.matrix, np.array(self.distortion), None, None, (3, 12, 1e-9))
        return flat.reshape(self.size[1], self.size[0], 2).astype(np.float32)

    @cached_property
    def clutter(self) -> Array:
        tiles = [cv2.resize(cv2.imread(str(PHOTOGRAPHS / name)), (800, 600)) for name in CLUTTER]
        wall = np.vstack([np.hstack(tiles[row:row + 3]) for row in (0, 3, 6)])
        return cv2.resize(np.roll(wall, int(self.x_mm), axis=1), self.size, interpolation=cv2.INTER_AREA)

    def project(self, points: Array) -> Array:
        turn, place = self.rig_from_camera
        return cv2.projectPoints((points - place) @ turn, np.zeros(3), np.zeros(3), self.matrix,
                                 np.array(self.distortion))[0][:, 0]

    def outline(self, board: Board, pose: Pose) -> Array:
        corners = np.array([(x, y, 0) for x in (-1, 0, 1) for y in (-1, 0, 1)]) * [*board.half_mm, 0]
        return self.project(corners @ pose[0].T + pose[1])

    def photograph(self, board: Board, poses: list[Pose], backdrop: Array, random: np.random.Generator) -> Array:
        """The poses are those during the exposure."""
        outline = np.vstack([self.outline(board, pose) for pose in poses])
        (left, top), (right, bottom) = (np.clip(end, 0, self.size).astype(int)
                                        for end in (outline.min(0) - 6, outline.max(0) + 6))
        image = backdrop.copy()
        if min(right - left, bottom - top) < 3:
            return image
        rays, part = self.rays[top:bottom, left:right], image[top:bottom, left:right]
        turn, place = self.rig_from_camera
        total = np.zeros(part.shape, np.float32)
        for rig_turn, centre in poses:
            homography = np.linalg.inv(turn.T @ np.column_stack([rig_turn[:, :2], centre - place]))
            shade, covered = board.shade(*cv2.split(cv2.perspectiveTransform(rays, homography)))
            total += np.where(covered, shade, part) if part.ndim == 2 else np.where(covered[..., None], shade[..., None], part)
        part[:] = np.clip(total / len(poses) + 2 * random.standard_normal(part.shape, np.float32) + 0.5, 0, 255)
        return image


def shape_error_um(calibration: dict[str, Any], cameras: tuple[Camera, Camera], points: Array) -> float:
    """The RMS error of these points, triangulated by OpenCV with the ordinary cameras, less any rigid motion."""
    rays = []
    for true, found in zip(cameras, calibration["cameras"]):
        matrix = np.array([[found["fx"], 0, found["cx"]], [0, found["fy"], found["cy"]], [0, 0, 1]])
        rays.append(cv2.undistortPointsIter(true.project(points)[:, None], matrix, np.array(found["distortion"]),
                                            None, None, (3, 30, 1e-12))[:, 0].T)
    pose = calibration["right_from_left"]
    right = np.column_stack([cv2.Rodrigues(np.array(pose["rotation_vector"]))[0], pose["translation_mm"]])
    measured = cv2.triangulatePoints(np.eye(3, 4), right, *rays)
    measured, wanted = (cloud - cloud.mean(0) for cloud in ((measured[:3] / measured[3]).T, points))
    u, _, vt = np.linalg.svd(measured.T @ wanted)
    return float(1000 * np.sqrt(((measured @ u @ vt - wanted) ** 2).sum(1).mean()))
