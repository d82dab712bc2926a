"""Reads an export with the other program's own parser, and projects points through it.

Usage: read_back.py FORMAT FOLDER POINTS. POINTS holds x y z in the left camera, in mm, a point to a
line. For each it prints the left and the right pixel.
"""

import sys

import cv2
import numpy as np


def through(points, matrix, terms, fisheye=False):
    project = cv2.fisheye.projectPoints if fisheye else cv2.projectPoints
    zero = np.zeros(3)
    arrays = (np.array(matrix, float).reshape(3, 3), np.array(terms, float))
    return project(points.reshape(1, -1, 3).copy(), zero, zero, *arrays)[0].reshape(-1, 2)


def opencv(folder, points):
    files = [cv2.FileStorage(f"{folder}/{name}.yml", 0) for name in ("intrinsics", "extrinsics")]
    m1, d1, m2, d2 = (files[0].getNode(key).mat() for key in ("M1", "D1", "M2", "D2"))
    r, t, r1, r2, p1, p2, q = (files[1].getNode(key).mat() for key in "R T R1 R2 P1 P2 Q".split())
    in_right = points @ r.T + t.T
    # The rectified views agree across the baseline, and Q gives the point back from the disparity.
    left, right = through(points @ r1.T, p1[:, :3], [0] * 4), through(in_right @ r2.T, p2[:, :3], [0] * 4)
    along = 0 if p2[0, 3] else 1
    assert np.allclose(left[:, 1 - along], right[:, 1 - along], atol=1e-6)
    found = cv2.perspectiveTransform(np.c_[left, (left - right)[:, along]][None], q)[0]
    assert np.allclose(found, points @ r1.T, atol=1e-6)
    return through(points, m1, d1), through(in_right, m2, d2)


def ros(folder, points):
    from camera_calibration_parsers import readCalibration

    left, right = (readCalibration(f"{folder}/{name}.yaml")[1] for name in ("left", "right"))
    shift_m = np.array([right.P[3] / right.P[0], right.P[7] / right.P[5], 0])
    rectified = points / 1000 @ np.reshape(left.R, (3, 3)).T
    in_right = (rectified + shift_m) @ np.reshape(right.R, (3, 3))
    return [
        through(at, info.K, info.D, info.distortion_model == "equidistant")
        for at, info in ((points, left), (in_right, right))
    ]


def kalibr(folder, points):
    import yaml  # What Kalibr reads it with.

    with open(f"{folder}/camchain.yaml") as file:
        chain = yaml.safe_load(file)
    assert list(chain) == ["cam0", "cam1"]
    transform = chain["cam1"]["T_cn_cnm1"]
    in_right = np.c_[points / 1000, np.ones(len(points))] @ np.array(transform)[:3].T
    pixels = []
    for at, camera in zip((points, in_right), chain.values()):
        fx, fy, cx, cy = camera["intrinsics"]
        terms = camera["distortion_coeffs"]
        assert all(type(value) is float for value in [fx, fy, cx, cy, *terms, *sum(transform, [])])
        fisheye = camera["distortion_model"] == "equidistant"
        pixels.append(through(at, [fx, 0, cx, 0, fy, cy, 0, 0, 1], terms, fisheye))
    return pixels


def mrcal(folder, points):
    import mrcal as tool

    models = (tool.cameramodel(f"{folder}/{name}.cameramodel") for name in ("left", "right"))
    return [
        tool.project(tool.transform_point_rt(model.extrinsics_rt_fromref(), points), *model.intrinsics())
        for model in models
    ]


reader = {"opencv": opencv, "ros": ros, "kalibr": kalibr, "mrcal": mrcal}[sys.argv[1]]
np.savetxt(sys.stdout, np.hstack(reader(sys.argv[2], np.loadtxt(sys.argv[3]))), "%.17g")
