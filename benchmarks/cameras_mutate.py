"""Damages the binary cameras' files at random, and reads each under a 4 GB cap (Linux).

    python benchmarks/cameras_mutate.py ROUNDS [FILE...]

It starts from small simulated files, or from those given. Each batch runs in a process of its own,
so that a crash or hang inside a library is counted too. A file that fails is left in this folder.
"""

import os
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.readers import writers
from tests.readers.opening import read_through
from thermovision.core.errors import InputError

CAP = 4 * 2**30  # bytes of address space
PATIENCE = 10  # s of processor time for one file
BATCH = 100
NAMES = "a.irb", "p2.jpg", "hti.jpg", "a.mat", "packed.mat", "a.h5", "a.webp", "lzw.tif", "a.csq"
WORDS = [bytes(4), 4 * b"\xff", b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\0\0\1\0", b"\0\0\0\1"]


def damaged(data: bytes, random: np.random.Generator) -> bytes:
    """Changed in a few places, mostly near the ends, where the headers are."""
    content = bytearray(data)
    for _ in range(random.integers(1, 5)):
        near = int(len(data) ** random.random()) - 1
        place = random.choice([near, len(data) - 1 - near, random.integers(len(data))])
        patch = WORDS[random.integers(len(WORDS))] if random.random() < 0.5 else random.bytes(1)
        content[place : place + len(patch)] = patch
    return content[: random.integers(len(data))] if random.random() < 0.1 else content


def read_batch(data: bytes, target: Path, seeds: range) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    warnings.simplefilter("error")
    for seed in seeds:
        target.write_bytes(damaged(data, np.random.default_rng(seed)))
        signal.setitimer(signal.ITIMER_PROF, PATIENCE)
        try:
            read_through(target)
        except InputError as error:
            if isinstance(error.__cause__, MemoryError | NameError | AttributeError | Warning):
                raise


def main(rounds: str, *paths: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        simulated = writers.every_format(Path(scratch))
        files = {name: simulated[name] for name in NAMES}
        files["dji.jpg"] = writers.dji(writers.scene(30, (512, 640)))
        files = {Path(path).name: Path(path).read_bytes() for path in paths} or files
        for name, data in files.items():
            target, failures, began = writers.saved(Path(scratch, name), data), 0, time.monotonic()
            read_through(target)
            for first in range(0, int(rounds), BATCH):
                if not os.fork():
                    try:
                        read_batch(data, target, range(first, first + BATCH))
                    except BaseException:
                        traceback.print_exc(-2)
                        os._exit(1)
                    os._exit(0)
                if status := os.wait()[1]:
                    failures += 1
                    Path(f"failed-{status}-{first}-{name}").write_bytes(target.read_bytes())
            print(f"{name}: {failures} failures in {rounds}, {time.monotonic() - began:.0f} s")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"Most memory held: {peak // 1024} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
