"""Whether this machine can show a window. Qt aborts where it cannot, so we look first."""

import ctypes
import os
import shutil
import sys

from thermovision.core.errors import InputError

# Each system library, with its package on Debian and Ubuntu.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_WITHOUT_A_WINDOW = "`thermovision report STUDY -o report.pdf` needs no window."


def check_system() -> None:
    """Raises an `InputError` that names what is missing and the command that installs it."""
    if not sys.platform.startswith("linux"):
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    display = os.environ.get("DISPLAY")
    needed = _ALWAYS | (_FOR_X11 if platform == "xcb" and display else {})
    missing = {library: package for library, package in needed.items() if not _loads(library)}
    if missing:
        cause = f"The window needs system libraries that are missing: {', '.join(missing)}."
        raise InputError(None, cause, f"Install them with: {_install_command(missing)}")
    if platform == "xcb" and not (display and _answers(display)):
        cause = f"The display {display} does not answer." if display else "There is no display."
        remedy = f"Start Thermovision from a desktop, or through `ssh -X`. {_WITHOUT_A_WINDOW}"
        raise InputError(None, cause, remedy)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _answers(display: str) -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(display.encode(), None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _install_command(missing: dict[str, str]) -> str:
    if shutil.which("dnf"):  # it finds a package by the library that it holds
        return "sudo dnf install " + " ".join(f"'{library}()(64bit)'" for library in missing)
    return "sudo apt install " + " ".join(missing.values())
