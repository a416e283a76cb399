"""The standard per-pixel methods of active thermography."""

from thermovision_models.maps.components import PCA
from thermovision_models.maps.reconstruction import TSR
from thermovision_models.maps.thickness import THICKNESS
from thermovision_models.maps.waves import LOCK_IN, PHASE

MAPS = [LOCK_IN, PHASE, TSR, PCA, THICKNESS]
