"""The built-in readers, one module a format."""

from thermovision.readers.cameras.flir import FLIR_BLOCKS, FLIR_JPEG
from thermovision.readers.cameras.fluke import FLUKE_ARCHIVE, FLUKE_CONTAINER
from thermovision.readers.cameras.pictures import PICTURE

# From the general to the particular: the last that recognises a file reads it.
READERS = [PICTURE, FLIR_JPEG, FLIR_BLOCKS, FLUKE_CONTAINER, FLUKE_ARCHIVE]
