"""The real photographs that the benchmarks use, and a way to run Ghostboard on them."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build" / "ghostboard"
SHARED = ROOT.parent / "shared" / "data"


@dataclass(frozen=True)
class RealSet:
    name: str
    folder: Path
    patterns: tuple[str, str]
    target: str
    wide: bool = False  # Needs the rational lens model.

    def pairs(self) -> list[tuple[Path, Path]]:
        left, right = (sorted(self.folder.glob(pattern)) for pattern in self.patterns)
        return list(zip(left, right, strict=True))


ALL_SETS = [
    RealSet("opencv-doc", Path("/usr/share/doc/opencv-doc/examples/data"),
            ("left[01]*.jpg", "right[01]*.jpg"), "chess:9x6:25mm"),
    RealSet("chess-even", SHARED / "chess-even", ("left*.jpg", "right*.jpg"), "chess:4x6:30mm"),
    RealSet("chess-wide-angle", SHARED / "chess-wide-angle",
            ("imgleft/*.tif", "imgright/*.tif"), "chess:11x7:8mm"),
    RealSet("chess-industrial", SHARED / "chess-industrial", ("*_l.png", "*_r.png"), "chess:10x6:39mm"),
    RealSet("charuco-wide", SHARED / "charuco-wide", ("left/*.png", "right/*.png"),
            "charuco:31x16:49.33mm:marker=38.46mm:dict=4x4_250", wide=True),
    RealSet("dic-dots", SHARED / "dic-dots", ("*_0.jpeg", "*_1.jpeg"), "dots:7mm"),
]


def available_sets() -> list[RealSet]:
    for real in ALL_SETS:
        if not real.folder.exists():
            print(f"Skipped {real.name}: there is no {real.folder}", file=sys.stderr)
    return [real for real in ALL_SETS if real.folder.exists()]


def link_pairs(pairs: list[tuple[Path, Path]], folder: Path) -> None:
    """Fills a folder with links named 0000-left.png and so on."""
    for number, pair in enumerate(pairs):
        for side, file in zip(("left", "right"), pair):
            (folder / f"{number:04}-{side}{file.suffix}").symlink_to(file)


def calibrate(arguments: list[str], scratch: Path) -> dict[str, Any]:
    output = scratch / "calibration.json"
    subprocess.run([PROGRAM, "calibrate", *arguments, "-o", output], check=True, capture_output=True, text=True)
    return json.loads(output.read_text())
