"""PyInstaller's recipe, which build.py runs. Its Windows and macOS branches are untested."""

import sys
from compileall import compile_dir
from importlib.resources import files
from pathlib import Path
from py_compile import PycInvalidationMode

import scipy
from PyInstaller.utils.hooks import collect_submodules, copy_metadata
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from thermovision.core.version import __version__
from thermovision.gui.widgets.icons import PROGRAM_ICON

sys.path.append(SPECPATH)
from conflicts import licence_conflicts
from notices import gather_notices

OURS = ["thermovision", "thermovision_models"]
# PyAV's wheels hold x264 and x265, which are under the GPL. OpenCV does its work here.
UNUSED_MODULES = ["av", "PySide6.QtNetwork", "readline", "setuptools", "tkinter"]
# For .csq and TIFF. imagecodecs imports them by name.
CODECS = ["shared", "shared_cython", "imcd", "jpegls", "jpeg8", "zlib", "deflate", "zstd", "lzma"]
# Each would need system libraries of its own. Qt works without them.
UNUSED_FILES = ["egldeviceintegrations", "eglfs", "libqgtk3", "libqtuiotouch", "libqvnc"]
# A Linux desktop's graphics, fonts and C++ libraries must be its own. These are the ones that
# Python needs, and the X11 helpers that a desktop often lacks.
SYSTEM_LIBRARIES = [
    *(f"lib{name}.so*" for name in ("bz2", "crypto", "expat", "ffi", "lzma", "mpdec", "sqlite3")),
    *(f"lib{name}.so*" for name in ("ssl", "uuid")),
    *(f"libxcb-{name}.so*" for name in ("cursor", "icccm", "image", "keysyms", "*util")),
]


def render_icon():
    """PyInstaller makes Windows's and macOS's kinds of icon from a PNG."""
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(PROGRAM_ICON)).render(painter)
    path = str(Path(workpath, "thermovision.png"))
    image.save(path)
    return path


def is_used(entry):
    name = entry[0].lower()
    is_unused = any(word in name for word in [*UNUSED_FILES, "direct_url.json"])
    return not is_unused and not name.startswith("av-")  # PyAV's metadata


for package in OURS:  # byte code that stays valid when the copy gets a new date
    compile_dir(
        files(package), force=True, quiet=1, invalidation_mode=PycInvalidationMode.CHECKED_HASH
    )

analysis = Analysis(
    ["frozen.py"],
    # Commands, pages and models are imported by name, and a plugin may want any of scipy.
    hiddenimports=[
        *(module for package in OURS for module in collect_submodules(package)),
        *(f"imagecodecs._{name}" for name in CODECS),
        *(f"scipy.{name}" for name in scipy.submodules if name != "datasets"),
    ],
    datas=[
        *((str(files(package)), package) for package in OURS),
        *copy_metadata("thermovision", recursive=True),  # it holds the entry points
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    excludes=UNUSED_MODULES,
    # As plain files: numba's cache needs ours, and the LGPL asks that npTDMS can be replaced.
    module_collection_mode=dict.fromkeys([*OURS, "nptdms"], "py"),
)
if sys.platform == "linux":
    analysis.exclude_system_libraries(SYSTEM_LIBRARIES)
binaries = list(filter(is_used, analysis.binaries))
datas = list(filter(is_used, analysis.datas))
bundled = analysis.pure + binaries + datas
sources = [Path(source) for _, source, kind in bundled if kind != "SYMLINK"]
licences = gather_notices(sources, Path(workpath, "licences"))
if conflicts := list(licence_conflicts(sources, licences)):
    remedy = "See Licences in docs/install.md."
    sys.exit("\n".join(["The application could not be handed out:", *conflicts, remedy]))

icon = render_icon()
modules = PYZ(analysis.pure)
# On Windows a program either has a console or cannot print, so there are two.
consoles = {"thermovision": sys.platform != "darwin"}
if sys.platform == "win32":
    consoles["thermovision-window"] = False
programs = [
    EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
    )
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="Thermovision")
if sys.platform == "darwin":
    BUNDLE(folder, name="Thermovision.app", icon=icon, version=__version__)
