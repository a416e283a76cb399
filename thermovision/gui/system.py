"""Whether this machine can show a window. Qt aborts where it cannot, so we look first."""

import ctypes
import os
import shutil
import sys

from thermovision.core.errors import InputError

# Each system library that Qt links to, with its package on Debian and Ubuntu.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_PLATFORM = {
    "xcb": {
        "libX11-xcb.so.1": "libx11-xcb1",
        "libxcb.so.1": "libxcb1",
        "libxcb-cursor.so.0": "libxcb-cursor0",
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxcb-image.so.0": "libxcb-image0",
        "libxcb-keysyms.so.1": "libxcb-keysyms1",
        "libxcb-randr.so.0": "libxcb-randr0",
        "libxcb-render.so.0": "libxcb-render0",
        "libxcb-render-util.so.0": "libxcb-render-util0",
        "libxcb-shape.so.0": "libxcb-shape0",
        "libxcb-shm.so.0": "libxcb-shm0",
        "libxcb-sync.so.1": "libxcb-sync1",
        "libxcb-util.so.1": "libxcb-util1",
        "libxcb-xfixes.so.0": "libxcb-xfixes0",
        "libxcb-xkb.so.1": "libxcb-xkb1",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    },
    "wayland": {
        "libwayland-client.so.0": "libwayland-client0",
        "libwayland-cursor.so.0": "libwayland-cursor0",
    },
}
_DISPLAY_VARIABLES = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}  # in Qt's order of choice


def check_system() -> None:
    """Raises an `InputError` that names what is missing and the command that installs it."""
    if not sys.platform.startswith("linux"):
        return
    obstacles = [_obstacle(platform) for platform in _platforms()]
    if not obstacles:
        raise _lack_of(_ALWAYS) or _no_display()
    if obstacles[0] and all(obstacles):
        raise obstacles[0]


def _platforms() -> list[str]:
    """The ways of drawing that Qt will try in turn."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):  # such as "wayland-egl;xcb:nograb"
        return [name.split(":")[0].split("-")[0].lower() for name in chosen.split(";")]
    return [name for name, variable in _DISPLAY_VARIABLES.items() if os.environ.get(variable)]


def _obstacle(platform: str) -> InputError | None:
    lack = _lack_of(_ALWAYS | _FOR_PLATFORM.get(platform, {}))
    if lack or platform not in _DISPLAY_VARIABLES or _answers(platform):
        return lack
    return _no_display(os.environ.get(_DISPLAY_VARIABLES[platform]))


def _lack_of(needed: dict[str, str]) -> InputError | None:
    missing = {library: package for library, package in needed.items() if not _loads(library)}
    cause = f"The window needs system libraries that are missing: {', '.join(missing)}."
    return InputError(None, cause, _how_to_install(missing)) if missing else None


def _no_display(name: str | None = None) -> InputError:
    cause = f"The display {name} does not answer." if name else "There is no display."
    remedy = (
        "Start Thermovision from a desktop, or through `ssh -X`. "
        "`thermovision report STUDY -o report.pdf` needs no window."
    )
    return InputError(None, cause, remedy)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _answers(platform: str) -> bool:
    """Whether the display that the environment names accepts a connection."""
    if platform == "wayland":
        wayland = ctypes.CDLL("libwayland-client.so.0")
        wayland.wl_display_connect.restype = ctypes.c_void_p
        if connection := ctypes.c_void_p(wayland.wl_display_connect(None)):
            wayland.wl_display_disconnect(connection)
        return bool(connection)
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _how_to_install(missing: dict[str, str]) -> str:
    if shutil.which("apt"):
        return "Install them with: sudo apt install " + " ".join(dict.fromkeys(missing.values()))
    for manager in filter(shutil.which, ("dnf", "zypper")):  # they find a package by its library
        wanted = " ".join(f"'{library}()(64bit)'" for library in missing)
        return f"Install them with: sudo {manager} install {wanted}"
    return "Install the packages that hold them."
