"""Scores a stereo calibration on pairs that it was not fitted to. No Ghostboard code is used."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
View = dict[int, Array]  # Pixels by the id of the target's point.
Pair = tuple[View, View]


@dataclass
class Lens:
    matrix: Array
    terms: Array
    fisheye: bool = False
    shift: Callable[[Array], Array] = np.zeros_like  # Added to the lens model's pixels.

    def project(self, points: Array) -> Array:
        module = cv2.fisheye if self.fisheye else cv2
        pixels, _ = module.projectPoints(points[:, None], np.zeros(3), np.zeros(3), self.matrix, self.terms)
        return pixels[:, 0] + self.shift(pixels[:, 0])

    def rays(self, pixels: Array) -> Array:
        """By Newton's method: OpenCV's own inverse does not converge behind a wide lens."""
        plane = (pixels - self.matrix[:2, 2]) / self.matrix.diagonal()[:2]
        rays = np.c_[plane, np.ones(len(plane))]
        for _ in range(30):
            at = self.project(rays)
            slope = np.stack([(self.project(rays + 1e-6 * axis) - at) / 1e-6 for axis in np.eye(3)[:2]], 2)
            rays[:, :2] += np.clip(np.linalg.solve(slope, (pixels - at)[..., None])[..., 0], -0.2, 0.2)
        return rays


def correction_field(size: list[int], terms: list[list[float]]) -> Callable[[Array], Array]:
    """A camera's `field_px`, as docs/formats.md defines it."""
    grid = np.zeros((11, 11, 2))
    grid[tuple(zip(*((i, j) for j in range(11) for i in range(11 - j))))] = np.transpose(terms)

    def shift(pixels: Array) -> Array:
        x, y = np.clip((pixels - (np.array(size) - 1) / 2) / (0.51 * np.array(size)), -1, 1).T
        return np.polynomial.chebyshev.chebval2d(x, y, grid).T

    return shift


@dataclass
class Rig:
    lenses: tuple[Lens, Lens]
    rotation: Array
    translation: Array


@dataclass
class Score:
    nominal: Array
    columns: int
    epipolar: list[float] = field(default_factory=list)
    lengths: dict[tuple[int, int], list[float]] = field(default_factory=lambda: defaultdict(list))

    def add(self, rig: Rig, pair: Pair) -> None:
        ids = sorted(pair[0].keys() & pair[1].keys())
        pixels = [np.array([view[i] for i in ids]) for view in pair]
        left = rig.lenses[0].rays(pixels[0]) @ rig.rotation.T  # Both in the right camera.
        right = rig.lenses[1].rays(pixels[1])

        plane = np.cross(rig.translation, left)
        plane /= np.linalg.norm(plane, axis=1)[:, None]
        nearest = right - plane * (plane * right).sum(1)[:, None]
        on_curve = rig.lenses[1].project(nearest)
        along = rig.lenses[1].project(nearest + 1e-6 * np.cross(plane, nearest)) - on_curve
        self.epipolar.extend(np.cross(along, pixels[1] - on_curve) / np.linalg.norm(along, axis=1))

        # The middle of the shortest line between the two rays.
        ranges = np.linalg.pinv(np.stack([-left, right], 2)) @ rig.translation
        points = dict(zip(ids, (rig.translation + ranges[:, :1] * left + ranges[:, 1:] * right) / 2))
        for ends in self.spans() + self.steps():
            if ends[0] in points and ends[1] in points:
                self.lengths[ends].append(float(np.linalg.norm(points[ends[0]] - points[ends[1]])))

    def spans(self) -> list[tuple[int, int]]:
        """Each point with the one opposite it across the target's centre."""
        count = len(self.nominal)
        return sorted({(i, count - 1 - i) for i in range(count // 2)} - set(self.steps()))

    def steps(self) -> list[tuple[int, int]]:
        """Each point with the next in its row and in its column."""
        count = len(self.nominal)
        return ([(i, i + 1) for i in range(count) if (i + 1) % self.columns]
                + [(i, i + self.columns) for i in range(count - self.columns)])

    def error(self, gauges: list[tuple[int, int]]) -> float:
        """Against `nominal`. If that is the drawing, the print's own error is in the result."""
        return rms([length - np.linalg.norm(self.nominal[a] - self.nominal[b])
                    for a, b in gauges for length in self.lengths[a, b]])

    def scatter(self, gauges: list[tuple[int, int]]) -> float:
        """Of one physical length from pair to pair, which the print's error does not enter."""
        repeated = [self.lengths[ends] for ends in gauges if len(self.lengths[ends]) > 1]
        return rms([np.std(lengths, ddof=1) for lengths in repeated for _ in lengths])


def rms(values: list[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
