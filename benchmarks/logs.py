"""Loading a million-row log (simulated), as a ratio to pandas.read_csv's CPU time."""

import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from thermovision.readers.logs.reading import read_log

ROWS = 1_000_000


def cpu_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    warnings.simplefilter("ignore", pd.errors.DtypeWarning)
    readings = np.random.default_rng(0).normal(25, 1, (ROWS, 3))
    rest = [",{:.3f},{:.3f},{:.3f}\n".format(*row) for row in readings.tolist()]
    stamps = np.datetime64("2024-05-01T00:00:00") + np.arange(ROWS)
    seconds = [f"{row / 10:.1f}" for row in range(ROWS)]
    worded = [line.rpartition(",")[0] + ",OK\n" for line in rest]
    opened = [line if row % 50_000 else ",OVER,25.0,25.0\n" for row, line in enumerate(rest, 1)]
    cases = {
        "seconds": (seconds, rest, ",", ".", "\n"),
        "seconds, decimal comma, Windows line ends": (seconds, rest, ";", ",", "\r\n"),
        "dates and times": (np.datetime_as_string(stamps).tolist(), rest, ",", ".", "\n"),
        "a column of words": (seconds, worded, ",", ".", "\n"),
        "marks of an open sensor": (seconds, opened, ",", ".", "\n"),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, (times, cells, separator, decimal, end) in cases.items():
            text = "time,T1 (°C),T2 (°C),T3\n" + "".join(map(str.__add__, times, cells))
            text = text.replace(",", separator).replace(".", decimal)
            path.write_text(text, encoding="utf-8", newline=end)
            ours = cpu_time(partial(read_log, path))
            peer = cpu_time(partial(pd.read_csv, path, sep=separator, decimal=decimal))
            print(f"{name}: {ours:.2f} s, pandas {peer:.2f} s, ratio {ours / peer:.1f}")


if __name__ == "__main__":
    main()
