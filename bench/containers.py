"""`dic-dots` as two recordings in each container, with repeated and blurred frames between its poses and one starting late."""

import struct
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import cv2
import numpy as np

from real_sets import available_sets, calibrate
from rendering import Array

LATE_FRAMES = 7
Writer = Callable[[Path, list[Array]], object]


def film(files: list[Path]) -> Iterator[Array]:
    for number, file in enumerate(files):
        image = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
        yield from [image] * (1 + number % 3)
        yield cv2.blur(np.roll(image, 6, axis=1), (15, 3))


def packed(values: Array, bits: int) -> bytes:
    digits = np.unpackbits(values.astype(">u2").view(np.uint8).reshape(-1, 2), axis=1)
    return np.packbits(digits[:, 16 - bits:]).tobytes()


def write_cine(path: Path, frames: list[Array]) -> None:
    """Packed to 10 bits, through the curve of ITU-R BT.709."""
    light = np.arange(256) / 255
    codes = np.rint(64 + 950 * np.where(light < 0.018, 4.5 * light, 1.099 * light**0.45 - 0.099))
    height, width = frames[0].shape
    size, first = width * height * 10 // 8, 1084 + 8 * len(frames)
    head = bytearray(1084)
    struct.pack_into("<2sHHH12xIIII", head, 0, b"CI", 44, 0, 1, len(frames), 44, 84, 1084)
    struct.pack_into("<IiiHHI", head, 44, 40, width, height, 1, 16, 256)
    struct.pack_into("<2sH", head, 84 + 140, b"ST", 1000)
    with path.with_suffix(".cine").open("wb") as file:
        file.write(head + (first + (size + 8) * np.arange(len(frames), dtype="<i8")).tobytes())
        file.writelines(struct.pack("<II", 8, size) + packed(codes[frame], 10) for frame in frames)


def write_mraw(path: Path, frames: list[Array]) -> None:
    height, width = frames[0].shape
    path.with_suffix(".cih").write_text(f"#Camera Information Header\nTotal Frame : {len(frames)}\nImage Width : {width}\n"
                                        f"Image Height : {height}\nColor Bit : 12\nFile Format : MRaw\n")
    with path.with_suffix(".mraw").open("wb") as file:
        file.writelines(packed(frame.astype(np.uint16) * 16, 12) for frame in frames)


def video(suffix: str, *options: str) -> Writer:
    return lambda path, frames: subprocess.run(
        ["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "gray", "-s", "{1}x{0}".format(*frames[0].shape), "-i", "-",
         *options, path.with_suffix(suffix)], input=np.array(frames).tobytes(), check=True)


WRITERS: dict[str, Writer] = {
    "`.cine`, packed 10 bits": write_cine,
    "`.mraw`, packed 12 bits": write_mraw,
    "TIFF": lambda path, frames: cv2.imwritemulti(str(path.with_suffix(".tif")), frames, [cv2.IMWRITE_TIFF_COMPRESSION, 1]),
    "Motion JPEG": video(".avi", "-c:v", "mjpeg", "-q:v", "2"),
    "H.264": video(".mp4", "-c:v", "libx264", "-preset", "veryfast", "-crf", "18", "-pix_fmt", "yuv420p"),
}


def main() -> None:
    real = next(real for real in available_sets() if real.name == "dic-dots")
    films = [list(film(list(files)))[side * LATE_FRAMES:] for side, files in enumerate(zip(*real.pairs()))]
    print("| Container | Pairs | Baseline mm | Off the stills', % | Offset found | Seconds |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        stills = calibrate([str(real.folder), "--target", real.target], Path(scratch))
    for name, write in WRITERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            for side, frames in enumerate(films):
                write(Path(scratch) / f"cam{side}", frames)
            start = time.perf_counter()
            result = calibrate([scratch, "--target", real.target], Path(scratch))
            seconds = time.perf_counter() - start
        baseline, usual = (np.linalg.norm(one["right_from_left"]["translation_mm"]) for one in (result, stills))
        found = any(f"starts {LATE_FRAMES} frames after" in finding["message"] for finding in result["findings"])
        print(f"| {name} | {result['pairs_used']} | {baseline:.3f} | {100 * (baseline / usual - 1):+.3f} "
              f"| {'yes' if found else 'no'} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
