"""Shapes whose dimension theory gives, rasterised in the ways that people rasterise them."""

import math

import cv2
import numpy as np

TRIANGLE = [[1, 0], [1, 1]]
CARPET = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]
CROSS = [[0, 1, 0], [1, 1, 1], [0, 1, 0]]
SALTIRE = [[1, 0, 1], [0, 1, 0], [1, 0, 1]]

# The logarithm of the number of copies over that of their reduction (Moran's equation).
THEORY = {
    "square": 2.0,
    "line": 1.0,
    "triangle": math.log(3) / math.log(2),
    "carpet": math.log(8) / math.log(3),
    "vicsek": math.log(5) / math.log(3),
    "koch": math.log(4) / math.log(3),
}


def tiled(seed, depth, cell=1):
    """`seed` put in place of each of its own cells, `depth` times over."""
    shape = np.ones((cell, cell), np.uint8)
    for _ in range(depth):
        shape = np.kron(np.array(seed, np.uint8), shape)
    return shape > 0


def resized(shape, side):
    return cv2.resize(shape.astype(np.uint8), (side, side), interpolation=cv2.INTER_NEAREST) > 0


def drawn(paths, degrees=0.0, filled=False, thickness=1):
    """Paths of complex points, turned, then drawn as polylines or filled."""
    paths = np.atleast_2d(paths) * np.exp(1j * math.radians(degrees))
    points = np.stack([paths.real - paths.real.min(), paths.imag - paths.imag.min()], axis=-1)
    points = np.rint(points).astype(np.int32) + thickness
    canvas = np.zeros(points.max(axis=(0, 1))[::-1] + thickness + 1, np.uint8)
    for path in points:
        if filled:
            cv2.fillPoly(canvas, [path], 1)
        else:
            cv2.polylines(canvas, [path], False, 1, thickness)
    return canvas > 0


def koch(side, depth, snowflake=False):
    turn = np.exp(1j * np.pi / 3)
    points = side * np.array([0, turn, 1, 0] if snowflake else [0, 1], complex)
    for _ in range(depth):
        inserted = points[:-1, None] + np.diff(points)[:, None] * [0, 1, 1 + turn, 2] / 3
        points = np.append(inserted, points[-1])
    return points


def gasket(side, depth):
    """The corners of each small triangle of an equilateral Sierpinski triangle."""
    corners = side * np.array([0, 1, np.exp(1j * np.pi / 3)])
    triangles = corners[None]
    for _ in range(depth):
        triangles = np.concatenate([(triangles + corner) / 2 for corner in corners])
    return triangles


def plotted(points, degrees=0.0):
    """Every pixel that holds one of the complex points."""
    points = np.ravel(points) * np.exp(1j * math.radians(degrees))
    x, y = (np.floor(part - part.min()).astype(int) for part in (points.real, points.imag))
    canvas = np.zeros((y.max() + 1, x.max() + 1), bool)
    canvas[y, x] = True
    return canvas


def cells(shape, side):
    """The centres of a shape's cells as complex points, `side` across."""
    y, x = np.nonzero(shape)
    return (x + 1j * y) * side / len(shape)


def placed(shape, left=0, top=0, right=0, bottom=0):
    return np.pad(shape, ((top, bottom), (left, right)))


def rough_surface(hurst, side=256, seed=0):
    """Fractional Brownian relief by spectral synthesis, sampled from a grid four times finer."""
    fine = 4 * side
    frequency = np.hypot(np.fft.fftfreq(fine)[:, None], np.fft.rfftfreq(fine))
    frequency[0, 0] = np.inf
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=(fine, fine)))
    return np.fft.irfft2(noise * frequency ** -(hurst + 1))[::4, ::4].astype(np.float32)


def catalogue():
    """(family, description, mask) of each shape that the accuracy is stated for."""
    for side in (16, 50, 129, 400):
        yield "square", f"{side} px", np.ones((side, side), bool)
    for width, height in ((160, 120), (300, 40)):
        yield "square", f"{width}×{height} px", np.ones((height, width), bool)
    for side, degrees in ((60, 45), (100, 30), (300, 10)):
        corners = side * np.array([0, 1, 1 + 1j, 1j])
        yield "square", f"{side} px at {degrees}°", drawn(corners, degrees, filled=True)
    for radius in (20, 100):
        rim = radius * np.exp(2j * np.pi * np.arange(360) / 360)
        yield "square", f"disc of radius {radius} px", drawn(rim, filled=True)
    for length in (50, 200, 600):
        for degrees in (0, 7, 30, 45, 70, 90):
            yield "line", f"{length} px at {degrees}°", drawn([0, length], degrees)
    for thickness, degrees in ((2, 0), (2, 30), (3, 45)):
        line = drawn([0, 400], degrees, thickness=thickness)
        yield "line", f"400 px at {degrees}°, pen {thickness}", line
    rim = np.exp(2j * np.pi * np.arange(721) / 720)
    for radius in (40, 200):
        yield "line", f"circle of radius {radius} px", drawn(radius * rim)
    for family, seed, depths in (
        ("triangle", TRIANGLE, (6, 7, 8, 9)),
        ("carpet", CARPET, (4, 5, 6)),
        ("vicsek", CROSS, (4, 5, 6)),
        ("vicsek", SALTIRE, (4, 5, 6)),
    ):
        name = {id(CROSS): "cross, ", id(SALTIRE): "saltire, "}.get(id(seed), "")
        for depth in depths:
            yield family, f"{name}depth {depth}", tiled(seed, depth)
        for cell in (2, 3, 4):
            yield (
                family,
                f"{name}depth {depths[-3]}, {cell} px cells",
                tiled(seed, depths[-3], cell),
            )
        for side in (400, 600):
            yield family, f"{name}enlarged to {side} px", resized(tiled(seed, depths[-2]), side)
        for side, degrees in ((200, 0), (300, 20), (300, 45)):
            points = cells(tiled(seed, depths[-1] + (seed is TRIANGLE)), side)
            yield family, f"{name}plotted, {side} px at {degrees}°", plotted(points, degrees)
    for side, depth, degrees in ((128, 6, 0), (256, 7, 0), (500, 7, 15), (500, 6, 0), (700, 8, 0)):
        triangle = drawn(gasket(side, depth), degrees, filled=True)
        yield "triangle", f"equilateral, {side} px, depth {depth} at {degrees}°", triangle
    for side, depth in ((243, 4), (243, 5), (400, 5), (500, 7), (729, 5), (729, 6), (1000, 6)):
        for degrees in (0, 20, 45):
            curve = drawn(koch(side, depth), degrees)
            yield "koch", f"{side} px, depth {depth} at {degrees}°", curve
    for side, depth in ((200, 4), (400, 5), (700, 6)):
        yield "koch", f"snowflake, {side} px, depth {depth}", drawn(koch(side, depth, True))
    for side in (243, 600):
        yield "koch", f"plotted, {side} px", plotted(koch(side, 8))
    yield "koch", "600 px, depth 4", drawn(koch(600, 4))
    yield "koch", "729 px, depth 5, pen 2", drawn(koch(729, 5), thickness=2)
