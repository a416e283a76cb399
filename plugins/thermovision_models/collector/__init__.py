"""Solar collectors: from a design, from a test log, and in a hot-water system."""

from thermovision_models.collector.pvt import PVT

MODELS = [PVT]
