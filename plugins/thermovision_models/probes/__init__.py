"""Heated probes: the hot wire and needle, the hot plate and disk, and shaped line sources."""

from thermovision_models.probes.hot_wire import HOT_WIRE
from thermovision_models.probes.surfaces import HOT_DISK, HOT_PLATE
from thermovision_models.probes.wires import NEEDLE, SHAPED

MODELS = [HOT_WIRE, NEEDLE, HOT_PLATE, HOT_DISK, *SHAPED]
