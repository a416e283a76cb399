"""Where Thermovision keeps its own files. `THERMOVISION_HOME` puts them all in one place."""

import os
from pathlib import Path

from platformdirs import PlatformDirs

_SYSTEM = PlatformDirs("thermovision", appauthor=False)


def data_folder() -> Path:
    """Plugins, the window's layout and unsaved work."""
    home = os.environ.get("THERMOVISION_HOME")
    return Path(home) if home else _SYSTEM.user_data_path


def plugin_folder() -> Path:
    return data_folder() / "plugins"


def cache_folder() -> Path:
    """Only what can be computed again."""
    return (
        data_folder() / "cache" if os.environ.get("THERMOVISION_HOME") else _SYSTEM.user_cache_path
    )
