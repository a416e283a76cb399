"""Results kept by what they depend on, so that changing only the model reads no frame again."""

import hashlib
import sys
import zlib
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.folders import cache_folder, plugin_folder
from thermovision.core.settings import Settings
from thermovision.core.version import __version__
from thermovision.pipeline import disk_cache

Result = TypeVar("Result")

_MOST_BYTES = 1_000_000_000
_LEAST_BYTES = 20_000  # counted for a result besides its arrays
_PLAIN = str, float, int, np.ndarray, type(None)
_MAY_PASS = "unreadable_frame"  # a file may only have been locked


class Cache:
    """Thread-safe. A key is any nest of settings, arrays, dataclasses and paths."""

    def __init__(self, disk: bool = True) -> None:
        self._folder = cache_folder() / "measurements" if disk else None
        self._memory: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._bytes = 0
        self._lock = Lock()

    def get(self, key: object, compute: Callable[[], Result], *, stored: bool = False) -> Result:
        """The result for `key`. A `stored` one also outlives the process."""
        name = _digest(key, _file_state)
        with self._lock:
            if name in self._memory:
                self._memory.move_to_end(name)
                return self._memory[name][0]
        result = self._through_disk(key, compute) if stored else compute()
        size = _LEAST_BYTES + _array_bytes(result)
        with self._lock:
            self._bytes += size - self._memory.get(name, (None, 0))[1]
            self._memory[name] = result, size
            while self._bytes > _MOST_BYTES and len(self._memory) > 1:
                self._bytes -= self._memory.popitem(last=False)[1][1]
        return result

    def _through_disk(self, key: object, compute: Callable[[], Result]) -> Result:
        if not self._folder:
            return compute()
        path = self._folder / f"{_digest(key, _file_content)}.npz"
        if (result := disk_cache.load(path)) is None:
            result = compute()
            warnings = map(Diagnostic.of, getattr(result, "warnings", ()))
            if all(each.code != _MAY_PASS for each in warnings):
                disk_cache.store(result, path)
        return result


def _digest(key: object, stamp: Callable[[Path], object]) -> str:
    """A name that changes with `key`, the program, and the `stamp` of each file that it names."""
    digest = hashlib.sha256(_program_stamp())
    for leaf in _leaves(key):
        if isinstance(leaf, np.ndarray):
            digest.update(leaf.tobytes())
            continue
        digest.update(repr(leaf).encode(errors="replace") + b"\0")
        if isinstance(leaf, Path):
            with suppress(OSError):
                for file in sorted(leaf.iterdir()) if leaf.is_dir() else [leaf]:
                    with suppress(OSError):
                        digest.update(repr((file.name, stamp(file))).encode(errors="replace"))
    return digest.hexdigest()[:40]


def _leaves(value: Any) -> Iterator[object]:
    """All that is nested in `value`, with each collection's length before its items."""
    if isinstance(value, _PLAIN):
        yield value
        return
    if isinstance(value, Settings):
        value = value.given()
    elif is_dataclass(value) and not isinstance(value, type):
        value = vars(value)
    if isinstance(value, Mapping):
        value = sorted(value.items(), key=lambda item: str(item[0]))
    if isinstance(value, tuple | list):
        yield [len(value)]
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _array_bytes(value: Any, depth: int = 5) -> int:
    """The size of the arrays in a result. The large ones all lie near its top."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if not depth or isinstance(value, _PLAIN):
        return 0
    if hasattr(value, "__dataclass_fields__"):
        value = vars(value)
    items = value.values() if isinstance(value, dict) else value if type(value) is tuple else ()
    return sum(_array_bytes(item, depth - 1) for item in items)


def _file_state(file: Path) -> tuple[int, ...]:
    state = file.stat()
    return state.st_size, state.st_mtime_ns, state.st_ctime_ns, state.st_ino


def _file_content(file: Path) -> tuple[int, ...]:
    """On Windows, a file can be replaced by another with the same size and times."""
    checksum = 0
    if file.is_file():
        with file.open("rb") as stream:
            while block := stream.read(1 << 22):
                checksum = zlib.crc32(block, checksum)
    return *_file_state(file), checksum


@cache
def _program_stamp() -> bytes:
    """Changes with any installed package's version, and with a checkout's or a plugin's source."""
    models = find_spec("thermovision_models")
    folders = [Path(__file__).parents[1], plugin_folder()]
    folders += map(Path, (models and models.submodule_search_locations) or ())
    sources = sorted(source for folder in folders for source in folder.rglob("*.py"))
    packages = sorted(each.name for place in sys.path for each in Path(place).glob("*.dist-info"))
    return repr((__version__, packages, [each.stat().st_mtime_ns for each in sources])).encode()
