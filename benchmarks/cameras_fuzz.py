"""Fuzzes the camera readers with atheris (Linux or macOS; `pip install atheris`).

    python benchmarks/cameras_fuzz.py SECONDS [NAME...]

It starts from one small valid file of each format, or of those named, such as `a.seq`. Any error
other than an InputError, any warning, a run of over 10 s or 2 GB of memory stops it, and leaves
the input in the current folder.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris
import av

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.readers.opening import read_through
from tests.readers.writers import every_format
from thermovision.core.errors import InputError


def instrument() -> None:
    """All but the FELICS decoder, since numba cannot compile instrumented code."""
    for name, module in list(sys.modules.items()):
        if name.startswith("thermovision.readers") and not name.endswith("felics"):
            members = [*vars(module).values()]
            members += [m for c in members if isinstance(c, type) for m in vars(c).values()]
            for member in members:
                if hasattr(member, "__code__") and member.__module__ == name:
                    atheris.instrument_func(member)


def main(seconds: str, *names: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        corpus, target = Path(scratch, "corpus"), Path(scratch, "input")
        corpus.mkdir()
        for name, data in every_format(corpus).items():
            (corpus / name).write_bytes(data)
            read_through(corpus / name)
            if names and name not in names:
                (corpus / name).unlink()

        def attempt(data: bytes) -> None:
            target.write_bytes(data)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    read_through(target)
                except InputError as error:
                    # FFmpeg refuses a table that lies about its size with a MemoryError of its own.
                    ours = not isinstance(error.__cause__, av.FFmpegError)
                    if ours and isinstance(
                        error.__cause__, MemoryError | NameError | AttributeError
                    ):
                        raise
            assert not caught, caught[0]

        instrument()
        limits = f"-max_total_time={seconds}", "-timeout=10", "-rss_limit_mb=2048"
        atheris.Setup([sys.argv[0], str(corpus), *limits], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
