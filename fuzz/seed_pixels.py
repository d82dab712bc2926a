"""Writes small images, or small recordings after the byte that names their container, into this folder."""

import sys
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "bench"))
from containers import video, write_cine, write_mraw

frames = list(np.random.default_rng(1).integers(0, 256, (3, 16, 16), np.uint8))
if sys.argv[1] == "image":
    for name, image in (("grey", frames[0]), ("deep", frames[0].astype(np.uint16) * 257), ("colour", np.dstack(frames))):
        for suffix in ("png", "tif", "jpg", "bmp", "pnm"):
            cv2.imwrite(f"{name}.{suffix}", image)
    cv2.imwrite("float.tif", frames[0].astype(np.float32))
else:
    write_cine(Path("a"), frames)
    cv2.imwritemulti("b.tif", frames)
    write_mraw(Path("c"), frames)
    video(".mkv", "-y", "-c:v", "ffv1")(Path("e"), frames)
    video(".avi", "-y", "-c:v", "mjpeg")(Path("e"), frames)
    Path("d.cihx").write_text("<cih><frameInfo><totalFrame>3</totalFrame></frameInfo><imageDataInfo><resolution><width>16</width>"
                              "<height>16</height></resolution><colorInfo><bit>12</bit></colorInfo></imageDataInfo></cih>")
    for name in ("a.cine", "b.tif", "c.cih", "d.cihx", "e.mkv", "e.avi"):
        after = b"\f" + Path("c.mraw").read_bytes().replace(b"\f", b" ") if ".cih" in name else b""
        Path(name).write_bytes(bytes([ord(name[0]) - ord("a")]) + Path(name).read_bytes() + after)
