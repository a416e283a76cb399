"""The camera readers against vendors' exports, and their speed against plain ways of reading.

    THERMOVISION_SAMPLES=FOLDER python benchmarks/cameras.py

Speeds are CPU times. Without the samples, only the simulated cases run.
"""

import os
import struct
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import av
import cv2
import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.readers import writers
from tests.readers.opening import GREY, opened
from thermovision.readers.sequences import open_pictures

FLIR_EXPORTS = (
    ("e40bx_sunflower.jpg", "sunflower_bom.csv", {}),
    ("sc660_iguana.jpg", "iguana_semicolon.csv", {}),
    ("sc660_iguana.jpg", "iguana_e0.96.csv", {"emissivity": 0.96}),
    ("sc660_iguana.jpg", "iguana_window0.7.csv", {"emissivity": 0.96, "window_transmission": 0.7}),
)


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        work()
        best = min(best, time.process_time() - start)
    return best


def accuracy(cameras: Path) -> None:
    pairs = [(path, path.with_suffix(".txt"), {}) for path in sorted(cameras.glob("fluke/*.is2"))]
    pairs += [(cameras / "flir" / a, cameras / "flir" / b, given) for a, b, given in FLIR_EXPORTS]
    for path, export, settings in pairs:
        worst = np.abs(opened(path, **settings)[0] - opened(export)[0]).max()
        print(f"{path.name} against {export.name}: worst pixel {worst:.4f} K")


def plain_felics(stream: bytes, rows: int, columns: int) -> list[int]:
    """The Ti55's decoding in plain Python, as quick as lists and strings allow."""
    bits = f"{int.from_bytes(stream):0{8 * len(stream)}b}"
    pixels, costs, at = list(stream[:2]), [8 * [0] for _ in range(256)], 16
    for i in range(2, rows * columns):
        first = pixels[i - 1] if i % columns else pixels[i - columns + 1]
        second = pixels[i - columns] if i >= columns else pixels[i - 2]
        low, high = (first, second) if first < second else (second, first)
        if bits[at] == "0":
            n, code, at = high - low + 1, 0, at + 1
            length = (n - 1).bit_length()
            short = (1 << length) - n
            if n > 1:
                code, at = int(bits[at : at + length - 1] or "0", 2), at + length - 1
                if code >= short:
                    code, at = 2 * code + (bits[at] == "1") - short, at + 1
            pixels.append(low + (code + (n - short) // 2) % n)
        else:
            cost, one = costs[high - low], bits.index("1", at + 2)
            k = cost.index(min(cost))
            code = (one - at - 2 << k) + int(bits[one + 1 : one + 1 + k] or "0", 2)
            pixels.append(high + 1 + code if bits[at + 1] == "1" else low - 1 - code)
            costs[high - low] = [c + (code >> j) + 1 + j for j, c in enumerate(cost)]
            at = one + 1 + k
    return pixels


def ti55(path: Path) -> None:
    data = path.read_bytes()
    start = data.index(struct.pack(">4H", 2, 240, 320, 16))
    first, second = struct.unpack_from(">2I", data, start + 12)
    streams = data[start + 20 :][:first], data[start + 20 + first :][:second]
    sequence = opened(path)
    ours = seconds(lambda: sequence[0], 20)
    plain = seconds(lambda: [plain_felics(stream, 240, 320) for stream in streams])
    print(
        f"Ti55 frame ({path.name}): {1e3 * ours:.1f} ms from file to °C; plain Python "
        f"{1e3 * plain:.0f} ms for the counts alone; {plain / ours:.0f} times as fast"
    )


def many_pictures(folder: Path, count: int = 10_000) -> None:
    data = writers.encoded(writers.grey(writers.scene(shape=(240, 320))), ".jpg")
    paths = [writers.saved(folder / f"IR{n}.jpg", data) for n in range(count)]
    opened(paths[0], **GREY)
    ours = seconds(lambda: opened(folder, interval=1, **GREY), 2)
    headers = seconds(lambda: [Image.open(path).close() for path in paths], 2)
    print(f"Opening {count} JPEGs: {ours:.2f} s; Pillow reads their headers in {headers:.2f} s")
    sequence = opened(paths[:500], interval=1, **GREY)
    ours = seconds(lambda: sum(1 for _ in sequence)) / 500
    plain = seconds(lambda: sum(cv2.imread(str(path)).size for path in paths[:500])) / 500
    print(f"320 × 240 JPEG to °C: {1e3 * ours:.2f} ms; cv2.imread alone {1e3 * plain:.2f} ms")


def long_video(path: Path, count: int = 300) -> None:
    with av.open(str(path), "w") as file:
        stream = file.add_stream("h264", 30, {"g": "30", "preset": "veryfast"})
        stream.height, stream.width = 480, 640
        for index in range(count):
            picture = writers.grey(writers.scene(10 + index / 10, (480, 640)))
            file.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "rgb24")))
        file.mux(stream.encode())

    def plain() -> None:
        with av.open(str(path)) as file:
            for frame in file.decode(video=0):
                frame.to_ndarray(format="rgb24")

    pictures, jumps = open_pictures(path), np.random.default_rng(0).integers(0, count, 30).tolist()
    in_order = seconds(lambda: sum(1 for _ in pictures)) / count
    at_random = seconds(lambda: [pictures[index].size for index in jumps], 1) / len(jumps)
    print(
        f"640 × 480 H.264 frame: {1e3 * in_order:.1f} ms in order, {1e3 * at_random:.1f} ms at "
        f"random; PyAV in order, with its inexact colours, {1e3 * seconds(plain) / count:.1f} ms"
    )


if __name__ == "__main__":
    if samples := os.environ.get("THERMOVISION_SAMPLES"):
        accuracy(Path(samples, "cameras"))
        ti55(Path(samples, "cameras", "fluke", "Breaker.is2"))
    with tempfile.TemporaryDirectory() as scratch:
        many_pictures(Path(scratch))
        long_video(Path(scratch, "video.mp4"))
