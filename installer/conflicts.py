"""Finds what may not be handed out together with the rest of the standalone application.

OpenCV's wheels hold Intel's IPP, which has no public source, so nothing under the GPL may be there.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

_GPL_LIBRARY = re.compile(
    r"(lib)?(x26[45]|xvid(core)?|postproc|rubberband|vidstab|readline|gdbm|fftw3f?|gsl|lzo2|"
    r"fdk-aac|jbig|poppler)(?![a-z])",
    re.IGNORECASE,
)
_GPL_QT = re.compile(
    r"(lib)?Qt6?(Charts|Coap|DataVisualization|Graphs|Grpc|HttpServer|Lottie|Mqtt|NetworkAuth|"
    r"Quick3D|QuickTimeline|VirtualKeyboard|WaylandCompositor)"
)
_FFMPEG = re.compile(r"avcodec|avformat|ffmpeg", re.IGNORECASE)
_FFMPEG_TERMS = re.compile(rb"libav\w+ license: (GPL|nonfree)")
_GPL = re.compile(r"\bA?GPL|GNU (Affero )?General Public")
_EXCEPTION = "WITH Bootloader-exception"  # PyInstaller's, which frees what it builds


def licence_conflicts(files: Iterable[Path], licences: Mapping[str, str]) -> Iterator[str]:
    """A sentence for each bundled file, and each package by its licence, that conflicts."""
    for file in sorted(files):
        if not re.search(r"\.(so|dll|dylib|pyd)\b|\.framework", str(file)):
            continue
        if _GPL_LIBRARY.match(file.name) or _GPL_QT.match(file.name):
            yield f"{file.name} is under the GPL, or terms as strict."
        elif _FFMPEG.search(file.name) and (terms := _FFMPEG_TERMS.search(file.read_bytes())):
            yield f"{file.name} is an FFmpeg that was built as {terms[1].decode()}."
    for package, licence in licences.items():
        choices = re.split(r" OR |, ", licence)
        if _EXCEPTION not in licence and all(map(_GPL.search, choices)):
            yield f"{package} is under {licence}."
