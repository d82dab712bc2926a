"""`calibrate` on two rendered videos of a hand-held board, beside all of their good frames as stills.

Its arguments are seeds."""

import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from real_sets import PROGRAM
from rendering import Array, Board, Camera, Pose, rotation, shape_error_um

FRAMES, RATE_HZ, EXPOSURE_S, LATE_FRAMES = 2000, 30, 0.008, 37
BOARD = Board(9, 6, 15)
CAMERAS = Camera((1280, 960), 2000, -90, 600), Camera((1280, 960), 2000, 90, 600)
GOOD_SPEED_PX = 1


class Hand:
    """It moves to a new pose in about a second, and stays about as long. It wanders and trembles."""

    def __init__(self, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.stops = random.uniform(-1, 1, (60, 6)) * (30, 30, 20, 85, 70, 60) + (0, 0, 0, 0, 0, 600)
        self.times = np.cumsum(random.uniform(1.6, 2.8, 60)) - 2.8
        self.hertz = np.concatenate([random.uniform(0.2, 1, (3, 6)), random.uniform(7, 12, (1, 6))])
        self.phases = random.uniform(0, 7, self.hertz.shape)
        self.sizes = np.outer([0.25, 0.25, 0.25, 0.04], [0.5, 0.5, 0.5, 1, 1, 1])

    def pose(self, time_s: float) -> Pose:
        stop = int(np.searchsorted(self.times, time_s)) - 1
        share = min((time_s - self.times[stop]) / 1.1, 1)
        place = self.stops[stop] + share**3 * (10 - 15 * share + 6 * share**2) * (self.stops[stop + 1] - self.stops[stop])
        place = place + (self.sizes * np.sin(2 * np.pi * self.hertz * time_s + self.phases)).sum(0)
        return rotation(place[:3]), place[3:]

    def speed_px(self, frame: int) -> float:
        ends = [CAMERAS[0].outline(BOARD, self.pose((frame + half) / RATE_HZ)) for half in (-0.5, 0.5)]
        return float(np.sqrt(((ends[1] - ends[0]) ** 2).sum(1).mean()))


def film(side: int, seed: int, file: Path) -> None:
    camera, hand, random = CAMERAS[side], Hand(seed), np.random.default_rng([seed, side])
    backdrop = cv2.cvtColor(camera.clutter, cv2.COLOR_BGR2GRAY)
    encoder = subprocess.Popen(["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "gray", "-s", "{}x{}".format(*camera.size),
                                "-r", str(RATE_HZ), "-i", "-", "-pix_fmt", "yuv420p", "-c:v", "libx264", "-preset", "veryfast",
                                "-crf", "18", file], stdin=subprocess.PIPE)
    assert encoder.stdin
    for frame in range(side * LATE_FRAMES, side * LATE_FRAMES + FRAMES):
        count = min(1 + int(hand.speed_px(frame) * RATE_HZ * EXPOSURE_S / 1.5), 4)
        poses = [hand.pose(frame / RATE_HZ + EXPOSURE_S * ((i + 0.5) / count - 0.5)) for i in range(count)]
        encoder.stdin.write(camera.photograph(BOARD, poses, backdrop, random).tobytes())
    encoder.stdin.close()
    encoder.wait()


def save_good_frames(hand: Hand, videos: Path, folder: Path) -> None:
    for side in (0, 1):
        video = cv2.VideoCapture(str(videos / f"cam{side}.mp4"))
        for frame in range(side * LATE_FRAMES, FRAMES):
            image = video.read()[1]
            if frame >= LATE_FRAMES and hand.speed_px(frame) < GOOD_SPEED_PX:
                cv2.imwrite(str(folder / f"{frame:04}_{side}.pgm"), image[..., 1])


def calibrate(folder: Path) -> tuple[dict[str, Any], float, float]:
    """The result, the seconds, and the most megabytes in memory."""
    start = time.perf_counter()
    # A child of this process would start with this one's peak as its own.
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", folder / "peak", PROGRAM, "calibrate", folder, "--target", BOARD.spec,
                    "-o", folder / "out.json"], capture_output=True, check=True)
    return json.loads((folder / "out.json").read_text()), time.perf_counter() - start, int((folder / "peak").read_text()) / 1024


def volume() -> Array:
    return np.array([(x, y, z) for x in np.linspace(-130, 130, 9) for y in np.linspace(-100, 100, 7) for z in (570, 600, 630)])


def main() -> None:
    print(f"| Seed | Seconds, of {FRAMES / RATE_HZ:.0f} | Pairs picked | True error µm | Stated µm | All good frames | True error µm | Stated µm "
          "| Ratio | MB | MB, played four times over |\n" + "|---" * 11 + "|")
    for seed in map(int, sys.argv[1:] or ["1", "2", "3"]):
        with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(2) as pool:
            videos, stills, longer = (Path(scratch) / name for name in ("videos", "stills", "longer"))
            for folder in (videos, stills, longer):
                folder.mkdir()
            list(pool.map(film, (0, 1), (seed, seed), (videos / "cam0.mp4", videos / "cam1.mp4")))
            for video in videos.glob("*.mp4"):
                subprocess.run(["ffmpeg", "-v", "error", "-stream_loop", "3", "-i", video, "-c", "copy", longer / video.name], check=True)
            save_good_frames(Hand(seed), videos, stills)
            picked, seconds, megabytes = calibrate(videos)
            everything = calibrate(stills)[0]
            errors = [shape_error_um(result, CAMERAS, volume()) for result in (picked, everything)]
            print(f"| {seed} | {seconds:.0f} | {picked['pairs_used']} | {errors[0]:.2f} | {picked['shape_error_um']:.2f} "
                  f"| {everything['pairs_used']} | {errors[1]:.2f} | {everything['shape_error_um']:.2f} | {errors[0] / errors[1]:.2f} "
                  f"| {megabytes:.0f} | {calibrate(longer)[2]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
