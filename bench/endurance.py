"""The resident memory of a guided run at 2 x 4 megapixels, minute by minute.

Two videos of the virtual rig would end, so GStreamer plays a demonstration's pairs round and round
as live cameras. Pairs are captured and undone throughout, so that every thread has work.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from real_sets import PROGRAM

MINUTES = int(sys.argv[1]) if len(sys.argv) > 1 else 20


def megabytes(process: int, field: str) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def camera(pairs: Path, side: str) -> str:
    return (f"multifilesrc location={pairs}/%04d/{side}.png start-index=1 loop=true "
            "caps=image/png,framerate=1/1 ! pngdec ! videorate ! video/x-raw,framerate=10/1 ! appsink sync=true")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        subprocess.run([PROGRAM, "demo", "--workspace", scratch / "demo", "--exit-when-done"],
                       check=True, capture_output=True)
        pairs = scratch / "demo" / "pairs"
        guide = subprocess.Popen(
            [PROGRAM, "guide", "--left", camera(pairs, "left"), "--right", camera(pairs, "right"), "--manual",
             "--target", "chess:11x8:18mm", "--workspace", scratch / "guide", "--fullscreen"],
            stdout=subprocess.DEVNULL)
        print("| Minute | Median MB | Peak so far MB | Pairs held | Pairs undone |\n|---|---|---|---|---|")
        for minute in range(1, MINUTES + 1):
            samples = []
            for second in range(60):
                time.sleep(1)
                samples.append(megabytes(guide.pid, "VmRSS"))
                held, undone = (len(list((scratch / "guide" / part).glob("*"))) for part in ("pairs", "undone"))
                if second % 5 == 4:
                    subprocess.run(["xdotool", "key", "space" if held < 12 else "u"], check=True)
            print(f"| {minute} | {sorted(samples)[30]:.0f} | {megabytes(guide.pid, 'VmHWM'):.0f} | {held} | {undone} |",
                  flush=True)
        guide.terminate()
        guide.wait()


if __name__ == "__main__":
    main()
