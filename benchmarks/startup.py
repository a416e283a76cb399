"""The time that `--version` and `--help` take in a new process, beside a bare Python's.

Give the path of a standalone `thermovision` to time that one instead.
"""

import statistics
import subprocess
import sys
import time

REPEATS = 15


def seconds(*command: str) -> float:
    def once() -> float:
        began = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - began

    return statistics.median(once() for _ in range(REPEATS))


program = sys.argv[1:] or [sys.executable, "-m", "thermovision"]
bare = seconds(sys.executable, "-c", "pass")
print(f"{'python -c pass':16} {bare:.3f} s")
for words in (["--version"], ["--help"], ["fit", "--help"]):
    taken = seconds(*program, *words)
    print(f"{' '.join(words):16} {taken:.3f} s, {taken / bare:.1f} × bare Python")
