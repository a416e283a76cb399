"""The reader that refuses known formats by name, and opens a HIKMICRO JPEG's colours."""

from pathlib import Path

from thermovision.core.progress import Progress
from thermovision.readers.cameras.pictures import read_picture
from thermovision.readers.contract import Reader, Recording
from thermovision.readers.settings import CameraSettings
from thermovision.readers.unreadable import HIKMICRO, known_format, refusal


def _read(path: Path, settings: CameraSettings, progress: Progress) -> Recording:
    with path.open("rb") as file:
        if settings.has_scale and known_format(file) is HIKMICRO:
            return read_picture(path, settings, progress)
    raise refusal(path) or ValueError("it changed while it was read")


# It is named for the one thing that it opens.
UNREADABLE = Reader(
    "HIKMICRO JPEG (colours only)", lambda file: known_format(file) is not None, _read
)
