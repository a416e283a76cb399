"""A fit of the whole picture on a full-size simulated recording, beside only reading its frames."""

import resource
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import thermovision
from thermovision.modelling.values import known_values

SHAPE, FRAMES, INTERVAL, PIXEL = (512, 640), 600, 0.5, 2e-4
KNOWN = {"length": 0.128, "width": 0.1024, "thickness": 0.003, "heater_radius": 0.005}
KNOWN |= {"density": 1500.0, "specific_heat": 1000.0, "power": 0.5, "start": 10.0}
TRUE = {"conductivity": 0.6, "in_plane_conductivity": 4.0, "back_loss": 12.0, "heater_x": 0.015}


def write(path: Path) -> None:
    """Every 4th pixel from the model and the rest by cubic interpolation, with 0.05 K of noise."""
    import cv2

    model, random = thermovision.models()["step.plate"], np.random.default_rng(0)
    small = SHAPE[0] // 4, SHAPE[1] // 4
    y, x = (np.indices(small).T - (np.array(small) - 1) / 2).T * 4 * PIXEL
    assert model.field
    with path.open("wb") as file:
        header = {"descr": "<f4", "fortran_order": False, "shape": (FRAMES, *SHAPE)}
        np.lib.format.write_array_header_1_0(file, header)
        for times in np.array_split(INTERVAL * np.arange(FRAMES), 6):
            values = known_values(model, KNOWN | TRUE)
            for rise in model.field(times, x.ravel(), y.ravel(), **values):
                frame = cv2.resize(rise.reshape(small), SHAPE[::-1], interpolation=cv2.INTER_CUBIC)
                file.write((22 + frame + random.normal(0, 0.05, SHAPE)).astype("<f4").tobytes())


if __name__ == "__main__":
    warnings.simplefilter("ignore", thermovision.DataWarning)
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder) / "plate.npy")
        sequence = thermovision.open_sequence(path, interval=INTERVAL, time_axis="first")
        thermovision.measure_sequence(sequence)  # compiles the kernels, and warms the disk's cache
        began = time.process_time()
        thermovision.measure_sequence(sequence)
        measured = time.process_time()
        fit = thermovision.fit_field("step.plate", sequence, KNOWN, pixel_size=PIXEL, free=[*TRUE])
        ended = time.process_time()
        size = path.stat().st_size / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"{FRAMES} frames of {SHAPE[1]} × {SHAPE[0]}, {size:.0f} MB; peak memory {peak:.0f} MB")
    mean, whole = measured - began, ended - measured
    print(f"CPU: the frame's mean {mean:.1f} s, the fit {whole:.1f} s, ratio {whole / mean:.1f}")
    for name, truth in TRUE.items():
        print(f"{name}: {fit.parameters[name]}, off by {fit.values[name] / truth - 1:+.2%}")
    print(*fit.warnings, sep="\n")
