"""Results on disk, as JSON and arrays. A cache that cannot be read or written is done without."""

import json
import secrets
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from thermovision.core.diagnostics import Diagnostic

_MOST_BYTES = 500_000_000


def load(path: Path) -> Any:
    """The stored result, or None."""
    # Whatever is wrong with a cached file, the remedy is to compute it again.
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        return _unpack(json.loads(arrays["tree"].tobytes()), arrays)
    return None


def store(result: object, path: Path) -> None:
    arrays: dict[str, Any] = {}
    tree = json.dumps(_pack(result, arrays))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        _prune(path.parent, hour=int(time.time() / 3600))
        # Unlike a user's file, it need not wait for the disk: a torn one fails its checksums.
        draft = path.with_stem(secrets.token_hex())
        np.savez(draft, tree=np.frombuffer(tree.encode(), np.uint8), **arrays)
        draft.replace(path)


@cache
def _prune(folder: Path, hour: int) -> None:
    """Delete the oldest files beyond the folder's limit, once in each `hour`."""
    kept = 0
    for file in sorted(folder.glob("*.npz"), key=lambda file: -file.stat().st_mtime):
        kept += file.stat().st_size
        if kept > _MOST_BYTES:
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
