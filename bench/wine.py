"""The Windows zip under Wine, beside the Linux program, in a folder with spaces and other scripts.

Arguments name the checks to run; by default all. A recording of the demonstration is left in build/."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from real_sets import ALL_SETS, PROGRAM, ROOT, SHARED, RealSet, available_sets

MOST_SIGMAS = 0.01
PATIENCE_S = 600


class Bench:
    """A fresh Wine, the unpacked zip, and a copy of a real set. Paths are relative to `folder`."""

    def __init__(self, scratch: Path, real: RealSet) -> None:
        self.real, self.folder = real, scratch / "Prüfstand n° 2 試験"
        self.environment = os.environ | {"WINEPREFIX": str(scratch / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8",
                                         "WINEDLLOVERRIDES": "mscoree,mshtml="}
        zipfile.ZipFile(max((ROOT / "build").glob("ghostboard-*-win64.zip"), key=os.path.getmtime)).extractall(self.folder)
        (self.program,) = self.folder.glob("*/ghostboard.exe")
        self.save_pairs("images à côté", range(len(real.pairs())))
        subprocess.run(["wineboot", "--init"], env=self.environment, check=True, capture_output=True)
        # As \\server\share.
        (scratch / "wine/dosdevices/unc/server").mkdir(parents=True)
        (scratch / "wine/dosdevices/unc/server/share").symlink_to(self.folder)

    def save_pairs(self, folder: str, numbers: range) -> None:
        (self.folder / folder).mkdir(exist_ok=True)
        for number in numbers:
            for side, file in enumerate(self.real.pairs()[number]):
                shutil.copyfile(file, self.folder / folder / f"Maß-{number:04}_{side}{file.suffix}")

    def start(self, *arguments: str, **variables: str) -> subprocess.Popen[str]:
        return subprocess.Popen(["wine", self.program, *arguments], cwd=self.folder, env=self.environment | variables,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")

    def windows(self, *arguments: str) -> str:
        return finish(self.start(*arguments))

    def linux(self, *arguments: str) -> str:
        return subprocess.run([PROGRAM, *arguments], cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def read(self, file: str) -> Any:
        return json.loads((self.folder / file).read_text())

    def stored(self, workspace: str) -> dict[str, bytes]:
        return {f"{file.parent.name}/{file.name}": file.read_bytes()
                for file in (self.folder / workspace).glob("pairs/[0-9][0-9][0-9][0-9]/*.png")}

    def pairs_solved(self, workspace: str) -> int:
        file = f"{workspace}/calibration.json"
        return len(self.read(file)["pairs"]) if (self.folder / file).exists() else 0


def require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(f"Error: {fault}")


def finish(process: subprocess.Popen[str], exit_code: int = 0) -> str:
    output, errors = process.communicate(timeout=PATIENCE_S)
    require(process.returncode == exit_code, f"{process.args!r} ended with {process.returncode}:\n{errors}")
    return errors if exit_code else output


def wait_for(process: subprocess.Popen[str], is_there: Callable[[], bool]) -> None:
    end = time.monotonic() + PATIENCE_S
    while not is_there():
        if process.poll() is not None or time.monotonic() > end:
            process.kill()
            sys.exit(f"Error: {process.args!r} did not get there:\n{process.communicate()[1]}")
        time.sleep(0.1)


def sigmas_apart(one: Any, other: Any) -> float:
    """The largest difference of an estimated parameter, in its sigmas."""
    rows = [(a[key], b[key], a["sigma"][key]) for a, b in zip(one["cameras"], other["cameras"], strict=True)
            for key in ("fx", "fy", "cx", "cy", "distortion")]
    a, b = one["right_from_left"], other["right_from_left"]
    rows += [(a["rotation_vector"], b["rotation_vector"], a["rotation_sigma"]),
             (a["translation_mm"], b["translation_mm"], a["translation_sigma_mm"])]
    first, second, sigma = (np.hstack(column) for column in zip(*rows))
    return float(np.max(np.abs(first - second)[sigma > 0] / sigma[sigma > 0]))


def numbers_in(file: Path) -> list[float]:
    return [float(number) for number in re.findall(rb"-?\d+\.?\d*(?:[eE][-+]?\d+)?", file.read_bytes())]


def check_calibrate(bench: Bench) -> str:
    seconds = []
    for run, file in ((bench.linux, "linux.json"), (bench.windows, "résultat.json")):
        start = time.monotonic()
        run("calibrate", "images à côté", "--target", bench.real.target, "-o", file)
        seconds.append(time.monotonic() - start)
    apart = sigmas_apart(bench.read("linux.json"), bench.read("résultat.json"))
    require(apart <= MOST_SIGMAS, f"Windows and Linux are {apart:.2g} sigma apart.")
    return f"{bench.real.name}: {apart:.1g} sigma from Linux, in {seconds[1] / seconds[0]:.1f} times its time"


def check_commands(bench: Bench) -> str:
    bench.save_pairs("douze", range(12))
    rig = r"\\server\share\gréement.json"
    bench.windows("calibrate", "--left", r"douze\*_0.*", "--right", r"\\server\share\douze\*_1.*", "--target", bench.real.target, "-o", rig)
    require("Maß" in bench.read("gréement.json")["pairs"][0]["name"], "A pair's name lost its letters.")
    (bench.folder / "à.csv").write_text("300,200,310,205\r\n")
    calls = [["--version"], ["cameras"], ["plan", rig], ["compare", rig, "gréement.json"], ["triangulate", rig, "à.csv"],
             ["report", rig, "-o", "compte-rendu é.html", "--note", "Éprouvette 試験"], ["verify", rig, "douze", "--target", bench.real.target],
             ["crop", rig, "--to", "320x240+16+16", "-o", "recadré.json"],
             ["target", "charuco:12x9:20mm:marker=15mm:dict=5x5_100", "-o", "mire é.pdf"]]
    formats = "dice matchid opencorr pyvale matlab opencv ros kalibr mrcal anipose vic3d".split()
    calls += [["export", rig, "--to", to, "-o", rf"\\server\share\exporté\{to}"] for to in formats]
    calls += [["export", rig, "--to", "dice", "--undistort", "douze", "-o", "redressé"]]
    if (SHARED / "dic-speckle").exists():
        shutil.copytree(SHARED / "dic-speckle", bench.folder / "éprouvette")
        calls += [["verify", r"éprouvette\vic3d.xml", "éprouvette"],
                  ["orient", r"éprouvette\vic3d.xml", "éprouvette", "--measured-baseline", "130mm", "-o", "orienté.json"]]
    for call in calls:
        bench.windows(*call)
    for to in formats:
        bench.linux("export", "gréement.json", "--to", to, "-o", f"linux/{to}")
        for file in (bench.folder / "linux" / to).iterdir():
            ours, theirs = (numbers_in(path) for path in (file, bench.folder / "exporté" / to / file.name))
            require(len(ours) == len(theirs) and np.allclose(ours, theirs), f"{file.name} for {to} is not Linux's.")
    require("Éprouvette 試験" in (bench.folder / "compte-rendu é.html").read_text(), "The report lost its note.")
    require("perdu é.json" in finish(bench.start("plan", "perdu é.json"), exit_code=1), "An error lost a file's name.")
    return f"{len(calls) + 2} calls, through a network path"


def check_videos(bench: Bench) -> str:
    codings = {"libx264": "mp4", "libx265": "mov", "mjpeg": "avi", "ffv1": "mkv"}
    suffix = bench.real.pairs()[0][0].suffix
    for coding, container in codings.items():
        videos = [f"vidéo {side}.{container}" for side in range(2)]
        for side, video in enumerate(videos):
            subprocess.run(["ffmpeg", "-y", "-r", "2", "-i", f"images à côté/Maß-%04d_{side}{suffix}", "-t", "4", "-r", "10",
                            "-c:v", coding, "-preset", "ultrafast", video], cwd=bench.folder, check=True, capture_output=True)
        for run, file in ((bench.linux, "linux.json"), (bench.windows, "windows.json")):
            run("calibrate", "--left", videos[0], "--right", videos[1], "--target", bench.real.target, "-o", file)
        apart = sigmas_apart(bench.read("linux.json"), bench.read("windows.json"))
        require(apart <= MOST_SIGMAS, f"From {coding}, Windows and Linux are {apart:.2g} sigma apart.")
    return f"{', '.join(codings)} give what they give on Linux"


def check_demo(bench: Bench) -> str:
    bench.windows("demo", "--exit-when-done", "--workspace", "démo", "--record", "démo.mp4")
    shutil.copyfile(bench.folder / "démo.mp4", ROOT / "build" / "wine-demo.mp4")
    result = bench.read("démo/calibration.json")
    return f"{result['pairs_used']} pairs, {result['shape_error_um']:.1f} um; see build/wine-demo.mp4"


def check_resume(bench: Bench) -> str:
    demo = ("demo", "--exit-when-done", "--workspace", "tué")
    process = bench.start(*demo)
    wait_for(process, lambda: len(bench.stored("tué")) >= 8)
    require("Another Ghostboard is using" in finish(bench.start(*demo), exit_code=1), "A second run was not told that the workspace is in use.")
    process.send_signal(signal.SIGKILL)
    process.communicate()
    before = bench.stored("tué")
    bench.windows(*demo)
    after = bench.stored("tué")
    require(before.items() <= after.items() and bench.pairs_solved("tué") == len(after) // 2, "A pair was lost.")
    return f"killed at {len(before) // 2} pairs, and finished with those and {(len(after) - len(before)) // 2} more"


def check_watch(bench: Bench) -> str:
    bench.save_pairs("surveillé", range(2))
    process = bench.start("guide", "--watch", r"\\server\share\surveillé", "--target", bench.real.target, "--workspace", "veille")
    for number in range(2, 12):
        wait_for(process, lambda: len(bench.stored("veille")) == 2 * number)
        bench.save_pairs("surveillé", range(number, number + 1))
    wait_for(process, lambda: bench.pairs_solved("veille") == 12)
    # Wine makes a Ctrl+C of it.
    process.send_signal(signal.SIGINT)
    finish(process)
    return f"12 pairs, saved one by one, leave {bench.read('veille/calibration.json')['rms_px']:.3f} px"


def check_webcams(bench: Bench) -> str:
    chess = next(real for real in ALL_SETS if real.name == "opencv-doc")
    pictures = [cv2.imread(str(file)) for file in chess.pairs()[0]]
    for number, picture in enumerate(pictures):
        picture.tofile(bench.folder / f"{number}.bgr")
    cameras = {"LD_PRELOAD": str(ROOT / "build" / "bench" / "libv4l2.so.0"), "GHOSTBOARD_WEBCAMS": str(bench.folder)}
    require(finish(bench.start("cameras", **cameras)).count("Stand-in") == 2, "The two webcams are not listed.")
    process = bench.start("guide", "--left", "0", "--right", "1", "--target", chess.target, "--workspace", "caméras", **cameras)
    wait_for(process, lambda: len(bench.stored("caméras")) == 2)
    process.send_signal(signal.SIGINT)
    require("too few usable pairs" in finish(process, exit_code=1), "One pair did not end the run as it should.")
    for side, picture in zip(("left", "right"), pictures):
        stored = cv2.imdecode(np.frombuffer(bench.stored("caméras")[f"0001/{side}.png"], np.uint8), cv2.IMREAD_COLOR)
        require(np.array_equal(stored, picture), f"The {side} image is not what its camera gave.")
    return "two are listed, and their first pair is stored as they gave it"


CHECKS = {"calibrate": check_calibrate, "commands": check_commands, "videos": check_videos, "demo": check_demo,
          "resume": check_resume, "watch": check_watch, "webcams": check_webcams}


def main() -> None:
    names = sys.argv[1:] or list(CHECKS)
    require(set(names) <= CHECKS.keys(), f"Name some of: {', '.join(CHECKS)}.")
    sets = {real.name: real for real in available_sets()}
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), sets.get("dic-dots", sets["opencv-doc"]))
        try:
            for name in names:
                print(f"{name:10} {CHECKS[name](bench)}", flush=True)
        finally:
            subprocess.run(["wineserver", "--kill"], env=bench.environment, check=False)


if __name__ == "__main__":
    main()
