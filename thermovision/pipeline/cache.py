"""Results kept by what they depend on, so that changing only the model reads no frame again."""

import hashlib
import json
import sys
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.files import replacing
from thermovision.core.folders import cache_folder, plugin_folder
from thermovision.core.settings import Settings
from thermovision.core.version import __version__

Result = TypeVar("Result")

_MOST_IN_MEMORY = 400
_MOST_ON_DISK = 500_000_000  # bytes


class Cache:
    """Thread-safe. A key is any nest of settings, arrays, dataclasses and paths."""

    def __init__(self, disk: bool = True) -> None:
        self._folder = cache_folder() / "measurements" if disk else None
        self._memory: OrderedDict[str, Any] = OrderedDict()
        self._lock = Lock()

    def get(self, key: object, compute: Callable[[], Result], *, stored: bool = False) -> Result:
        """The result for `key`. A `stored` one also outlives the process."""
        name = _digest(key)
        with self._lock:
            if name in self._memory:
                self._memory.move_to_end(name)
                return self._memory[name]
        result = (
            _stored(self._folder / f"{name}.npz", compute) if stored and self._folder else compute()
        )
        with self._lock:
            self._memory[name] = result
            if len(self._memory) > _MOST_IN_MEMORY:
                self._memory.popitem(last=False)
        return result


def _digest(key: object) -> str:
    digest = hashlib.sha256(_program_stamp())
    for part in _parts(key):
        digest.update(part + b"\0")
    return digest.hexdigest()[:40]


def _parts(key: Any) -> Iterator[bytes]:
    if isinstance(key, Settings):
        key = key.given()
    elif is_dataclass(key):
        key = vars(key)
    if isinstance(key, Mapping):
        key = sorted(key.items(), key=lambda item: item[0])
    if isinstance(key, tuple | list):
        yield b"%d[" % len(key)
        for item in key:
            yield from _parts(item)
    elif isinstance(key, np.ndarray):
        yield key.tobytes()
    elif isinstance(key, Path):
        yield _stamp(key)
    else:
        yield repr(key).encode()


def _stamp(path: Path) -> bytes:
    """Changes when the file does, or any file in the folder."""
    try:
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        states = [(file.name, file.stat()) for file in files if file.exists()]
    except OSError:
        states = []
    changes = [(name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in states]
    return repr((path, changes)).encode()


@cache
def _program_stamp() -> bytes:
    """A checkout can change without its version doing so."""
    sources = [*Path(__file__).parents[1].rglob("*.py"), *plugin_folder().glob("*.py")]
    return repr((__version__, [source.stat().st_mtime_ns for source in sorted(sources)])).encode()


def _stored(path: Path, compute: Callable[[], Result]) -> Result:
    # Whatever is wrong with a cached file, the remedy is to compute it again.
    with suppress(Exception), np.load(path, allow_pickle=False) as arrays:
        return _unpack(json.loads(arrays["tree"].tobytes()), arrays)
    result = compute()
    with suppress(OSError, InputError):
        _store(result, path)
    return result


def _store(result: object, path: Path) -> None:
    arrays: dict[str, Any] = {}
    tree = json.dumps(_pack(result, arrays))
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        np.savez(draft, tree=np.frombuffer(tree.encode(), np.uint8), **arrays)
    kept = 0
    for file in sorted(path.parent.glob("*.npz"), key=lambda file: -file.stat().st_mtime):
        kept += file.stat().st_size
        if kept > _MOST_ON_DISK:
            file.unlink()


def _pack(value: Any, arrays: dict[str, Any]) -> Any:
    """Plain data as JSON and arrays. Unlike a pickle, it cannot hold code."""
    if isinstance(value, np.ndarray):
        arrays[name := f"array{len(arrays)}"] = value
        return {"array": name}
    if is_dataclass(value):
        content = {f.name: _pack(getattr(value, f.name), arrays) for f in fields(value)}
        return {"dataclass": [type(value).__module__, type(value).__name__, content]}
    if isinstance(value, Mapping):
        return {"mapping": {key: _pack(item, arrays) for key, item in value.items()}}
    if isinstance(value, tuple | list):
        return [_pack(item, arrays) for item in value]
    if isinstance(value, Diagnostic):
        return {"diagnostic": value.to_json()}
    if isinstance(value, Path):
        return {"path": str(value)}
    if isinstance(value, datetime):
        return {"datetime": value.isoformat()}
    return value.item() if isinstance(value, np.generic) else value


def _unpack(tree: Any, arrays: Mapping[str, Any]) -> Any:
    match tree:
        case {"array": name}:
            return arrays[name]
        case {"dataclass": [module, name, content]}:
            kind = getattr(sys.modules[module], name)
            if not (module.startswith("thermovision.") and is_dataclass(kind)):
                raise TypeError(name)
            return kind(**_unpack({"mapping": content}, arrays))  # type: ignore[operator]
        case {"mapping": items}:
            return {key: _unpack(item, arrays) for key, item in items.items()}
        case {"diagnostic": content}:
            return Diagnostic(**content)
        case {"path": text}:
            return Path(text)
        case {"datetime": text}:
            return datetime.fromisoformat(text)
        case list():
            return tuple(_unpack(item, arrays) for item in tree)
    return tree
