"""Bodies that one time constant describes: the regular regimes, and a heated conductor."""

from thermovision_models.lumped.conductor import CONDUCTOR
from thermovision_models.lumped.regimes import COOLING, RAMP

MODELS = [COOLING, RAMP, CONDUCTOR]
