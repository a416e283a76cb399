"""Fluke .is2: a binary container (Ti55, FlexCam, Ti25) or, from later cameras, a zip archive."""

from thermovision.readers.cameras.fluke.archive import is_archive, read_archive
from thermovision.readers.cameras.fluke.container import is_container, read_container
from thermovision.readers.contract import Reader

FLUKE_CONTAINER = Reader("Fluke .is2 (binary)", is_container, read_container)
FLUKE_ARCHIVE = Reader("Fluke .is2 (zip)", is_archive, read_archive)
