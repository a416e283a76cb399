"""The curves that a camera may have drawn a picture with, and how likely each is beforehand.

The probabilities and smooth errors are judgements, checked on real pictures by
benchmarks/colour_accuracy.py.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.equalising import GRID, signal_shares
from thermovision.calibration.colour.settings import Contrast
from thermovision.core.arrays import Floats

# That the contrast is linear, by what the user says. Enough evidence overrules even the user.
_LINEAR = {None: 0.35, "linear": 1 - 1e-6, "equalised": 1e-6}
_EVEN_SHARES = {0.85: 0.3, 0.7: 0.28, 0.55: 0.21, 0.4: 0.13, 0.27: 0.06, 0.12: 0.02}  # a: its odds
_BENT = 0.999  # an even share that counts as not linear, and follows no scene
_PLATEAUS = 2.0, 4.0, 10.0
# The rms error of a candidate's shape, as a share of the span: its odds.
_LINEAR_ERRORS = {0.003: 1.0}
_BENT_ERRORS = {0.05: 0.03, 0.15: 0.02}  # a curve that is not linear, but fixed
_EQUALISED_ERRORS = {0.022: 0.9, 0.06: 0.095, 0.15: 0.005}


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each field but `bars` has one entry for each candidate."""

    bars: tuple[ScaleCurve, ...]  # what the bar itself may stand for
    bar: np.ndarray  # an index into `bars`
    even_share: Floats  # 1 where the contrast is linear
    plateau: Floats
    smooth_error: Floats
    probability: Floats

    @classmethod
    def of(cls, bars: tuple[ScaleCurve, ...], contrast: Contrast | None) -> "Candidates":
        linear = _LINEAR[contrast]
        shapes = [(1.0, 1.0, error, linear * odds) for error, odds in _LINEAR_ERRORS.items()]
        shapes += [(_BENT, 1.0, error, (1 - linear) * odds) for error, odds in _BENT_ERRORS.items()]
        shapes += [
            (share, plateau, error, (1 - linear) * odds * more / len(_PLATEAUS))
            for (share, odds), plateau, (error, more) in product(
                _EVEN_SHARES.items(), _PLATEAUS, _EQUALISED_ERRORS.items()
            )
        ]
        shares, plateaus, errors, odds = np.tile(np.transpose(shapes), len(bars))
        which = np.repeat(np.arange(len(bars)), len(shapes))
        return cls(bars, which, shares, plateaus, errors, odds / odds.sum())

    @cached_property
    def is_equalised(self) -> np.ndarray:
        return self.even_share < 1

    def reweighted(self, odds: Floats) -> "Candidates":
        return replace(self, probability=self.probability * odds / (self.probability @ odds))

    def temperatures(self, density: Floats, scale: Floats) -> Floats:
        """°C, candidates × `GRID`, for a picture with this density of positions and this scale."""
        distinct, which = self._equalisations
        shares = _signal_shares(density.tobytes(), distinct.tobytes())
        curves = [np.interp(shares, GRID, bar.temperature(GRID, scale)) for bar in self.bars]
        return np.array(curves)[self.bar, which]

    @cached_property
    def _equalisations(self) -> tuple[Floats, np.ndarray]:
        """The distinct pairs of even share and plateau (2 × n), and which each candidate has."""
        pairs, which = np.unique(self.even_share + 1j * self.plateau, return_inverse=True)
        return np.array([pairs.real, pairs.imag]), which


@lru_cache(maxsize=128)
def _signal_shares(density: bytes, equalisations: bytes) -> Floats:
    """Kept, since each stage of a calibration asks about the same few frames."""
    return signal_shares(np.frombuffer(density), *np.frombuffer(equalisations).reshape(2, -1))
