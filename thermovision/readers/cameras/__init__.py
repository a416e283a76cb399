"""The built-in readers, one module a format."""

from thermovision.readers.cameras.dji import DJI
from thermovision.readers.cameras.flir import FLIR_BLOCKS, FLIR_JPEG
from thermovision.readers.cameras.fluke import FLUKE_ARCHIVE, FLUKE_CONTAINER
from thermovision.readers.cameras.hdf5 import HDF5
from thermovision.readers.cameras.infiray import INFIRAY
from thermovision.readers.cameras.infratec import INFRATEC
from thermovision.readers.cameras.matlab import MATLAB
from thermovision.readers.cameras.npy import NPY
from thermovision.readers.cameras.pictures import PICTURE
from thermovision.readers.cameras.pocket import HTI, INFIRAY_JPEG
from thermovision.readers.cameras.testo import TESTO
from thermovision.readers.cameras.text_export import TEXT_EXPORT
from thermovision.readers.cameras.tiff import TIFF
from thermovision.readers.cameras.uni_t import UNI_T
from thermovision.readers.cameras.unreadable import UNREADABLE
from thermovision.readers.cameras.video import VIDEO

# From the general to the particular: the last that recognises a file reads it.
READERS = [
    TEXT_EXPORT, VIDEO, TIFF, NPY, HDF5, MATLAB, PICTURE, UNREADABLE, INFIRAY, INFRATEC,
    FLUKE_ARCHIVE, FLUKE_CONTAINER, FLIR_BLOCKS, INFIRAY_JPEG, HTI, DJI, UNI_T, TESTO, FLIR_JPEG,
]  # fmt: skip
