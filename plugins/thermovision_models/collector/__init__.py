"""Solar collectors: from a design, from a test log, and in a hot-water system."""

from thermovision_models.collector.hot_water import HOT_WATER
from thermovision_models.collector.iso9806 import ISO9806
from thermovision_models.collector.pvt import PVT

MODELS = [PVT, ISO9806, HOT_WATER]
