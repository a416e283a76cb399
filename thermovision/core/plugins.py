"""Finding plugins: installed packages by entry point, and files in the user's plugin folder."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from importlib.metadata import entry_points
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, Generic, TypeVar

from thermovision.core.folders import plugin_folder

Plugin = TypeVar("Plugin")


@dataclass(frozen=True)
class Plugins(Generic[Plugin]):
    loaded: dict[str, Plugin]  # by name
    broken: dict[str, str]  # the error of each entry point or file that failed


def discover(group: str, kind: type[Plugin]) -> Plugins[Plugin]:
    """Every `kind` in the entry points `thermovision.<group>` and in the files' list `<GROUP>`."""
    found: Plugins[Plugin] = Plugins({}, {})
    for origin, load in _origins(group):
        try:
            offered = load()
            for plugin in offered if isinstance(offered, list | tuple) else [offered]:
                _add(found, plugin, kind)
        except (Exception, SystemExit) as error:  # one bad plugin must not stop the rest
            found.broken[origin] = f"{type(error).__name__}: {error}"
    return found


def _add(found: Plugins[Plugin], plugin: Any, kind: type) -> None:
    if not issubclass(type(plugin), kind):
        raise TypeError(f"expected a {kind.__name__}, found a {type(plugin).__name__}")
    if plugin.name in found.loaded:
        raise ValueError(f'the name "{plugin.name}" is taken by another plugin')
    found.loaded[plugin.name] = plugin


def _origins(group: str) -> Iterator[tuple[str, Callable[[], Any]]]:
    points = entry_points(group=f"thermovision.{group}")
    # Ours come first, so that no other package can take a built-in name.
    for point in sorted(points, key=lambda p: not p.dist or p.dist.name != "thermovision"):
        yield point.value, point.load
    for path in sorted(plugin_folder().glob("*.py")):
        yield str(path), partial(_offered_by_file, path, group.upper())


def _offered_by_file(path: Path, attribute: str) -> Any:
    return getattr(_import_file(path), attribute, ())


@cache
def _import_file(path: Path) -> ModuleType:
    spec = spec_from_file_location(f"thermovision_plugin_{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
