"""The two numerical steps that every collector here needs, for a whole series at once."""

from collections.abc import Callable

import numpy as np
from scipy.constants import zero_Celsius

from thermovision import Floats, InputError

TOLERANCE = 1e-7  # K; tight, because a fit takes differences of the result
MOST_ITERATIONS = 200


def converge(improve: Callable[[Floats], Floats], temperatures: Floats, step: float = 1) -> Floats:
    """The temperatures in °C that `improve` leaves as they are, taking `step` of each change."""
    for _ in range(MOST_ITERATIONS):
        change = improve(temperatures) - temperatures
        if np.all(np.abs(change) < TOLERANCE):
            return temperatures + change
        temperatures = temperatures + step * change
        if not np.all((temperatures > -zero_Celsius) & (temperatures < 1e4)):
            break
    cause = "The collector's heat balance does not converge."
    raise InputError(None, cause, "Check for a parameter or an input that is far from usual.")


def lagged(time: Floats, capacity: float, conductance: Floats, source: Floats) -> Floats:
    """T of capacity·dT/dt = source − conductance·T, steady at the first time.

    Each step is integrated exponentially, so T never oscillates however long the step is.
    """
    from scipy.linalg.lapack import dtbtrs

    if capacity == 0 or len(time) == 1:
        return source / conductance
    rate = (conductance[:-1] + conductance[1:]) / (2 * capacity)
    decay = np.maximum(rate * np.diff(time), 1e-6)
    kept, mean_kept = np.exp(-decay), -np.expm1(-decay) / decay

    def weighted(values: Floats) -> Floats:
        return (mean_kept - kept) * values[:-1] + (1 - mean_kept) * values[1:]

    added = (1 - kept) * weighted(source) / weighted(conductance)
    # Each T is kept·(the T before) + added: a triangular system with two diagonals.
    bands = np.stack([np.ones(len(time)), np.append(-kept, 0)])
    start = source[0] / conductance[0]
    return dtbtrs(bands, np.append(start, added), uplo="L")[0]
