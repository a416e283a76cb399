"""The true curve between the labels, as far as the evidence tells it.

It is one of the `Candidates` plus a smooth error, which is a sum of `_shapes` with normally
distributed amounts. Known points then weigh the candidates, and fix the amounts, by Bayes's rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from thermovision.calibration.colour.candidates import Candidates
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.equalising import GRID
from thermovision.calibration.colour.known import KnownPoint
from thermovision.calibration.colour.scene import interpolation
from thermovision.core.arrays import Floats

_ORDERS = np.arange(1, 9)[:, None]
_WAVES = np.sin(np.pi * _ORDERS * GRID) / _ORDERS**1.5
_WAVES /= np.sqrt((_WAVES**2).sum(axis=0).mean())  # together, an rms of 1
_FRAME_ERROR = 0.012  # of the span, in an equalised frame's own curve
_END_ERROR = 0.4  # of an end of the bar, over the smooth error
# A camera against a contact sensor: ±2 K is the usual specification, and emissivity adds a gain.
_CAMERA_OFFSET, _CAMERA_GAIN = 2.0, 0.1
_BAND_ERROR = 0.15  # of the bend of radiance: cameras differ in wavelength
_INDEPENDENT = 8  # a series says as much as this many points: its errors are not independent


@dataclass(frozen=True, eq=False)
class PictureCurves:
    """One picture's possible curves, on `GRID`."""

    probability: Floats
    temperatures: Floats  # °C, candidates × grid
    errors: Floats  # K, independent standard errors × grid

    @property
    def mean(self) -> Floats:
        return self.probability @ self.temperatures

    def deviations(self, used: Floats) -> Floats:
        """K, independent standard errors × grid, of a curve that has the temperatures `used`."""
        apart = np.sqrt(self.probability)[:, None] * (self.temperatures - used)
        return np.vstack([apart, self.errors])


@dataclass(frozen=True, eq=False)
class CurvePosterior:
    candidates: Candidates  # weighed by the known points
    amounts: Floats  # of the shapes, candidates × shapes
    spread: Floats  # shapes × shapes: a square root of their covariance

    @property
    def equalised(self) -> float:
        """The probability that the contrast is equalised."""
        return float(self.candidates.probability @ self.candidates.is_equalised)

    @property
    def bar_probabilities(self) -> Floats:
        return np.bincount(self.candidates.bar, self.candidates.probability).astype(float)

    def curves(self, density: Floats, scale: Floats, *, moves: bool = False) -> PictureCurves:
        """If the curve `moves` from frame to frame, other frames tell only a part of this one's."""
        shapes = _shapes(scale)
        own = _FRAME_ERROR * np.sqrt(self.equalised) * moves * shapes[: len(_WAVES)]
        errors = np.vstack([self.spread @ shapes, own])
        temperatures = self.candidates.temperatures(density, scale) + self.amounts @ shapes
        return PictureCurves(self.candidates.probability, temperatures, errors)

    def likeliest(self, density: Floats, scale: Floats) -> ScaleCurve:
        """The mean of a picture's possible curves, made to rise."""
        kind = self.candidates.bars[self.bar_probabilities.argmax()].kind
        return ScaleCurve.tabulated(kind, GRID, self.curves(density, scale).mean, scale)


def weigh_candidates(
    candidates: Candidates,
    points: Sequence[KnownPoint],
    scales: Floats,
    *,
    has_labels: bool,
    further_error: float = 0.0,
) -> CurvePosterior:
    """Without labels the ends are free. `further_error` is a saved curve's, over the span."""
    smooth = np.hypot(candidates.smooth_error, further_error)[:, None]
    ends = _END_ERROR * smooth if has_labels else np.ones_like(smooth)
    by_contact = any(point.source == "series" for point in points)
    camera = np.ones_like(smooth) * (_CAMERA_OFFSET, _CAMERA_GAIN) * by_contact
    in_radiance = np.array([bar.kind == "radiance" and not bar.knots for bar in candidates.bars])
    band = _BAND_ERROR * in_radiance[candidates.bar, None]
    sizes = np.hstack([np.repeat(smooth, len(_WAVES), axis=1), ends, ends, camera, band])
    if not points:
        spread = np.diag(np.sqrt(candidates.probability @ sizes**2))
        return CurvePosterior(candidates, np.zeros_like(sizes), spread)
    misfits, shapes = [], []
    for point in points:
        mean, scale = interpolation(point.positions), scales[point.frame]
        misfits.append(point.temperature - candidates.temperatures(point.density, scale) @ mean)
        shapes.append(_shapes(scale) @ mean)
    design, misfit = np.array(shapes), np.transpose(misfits)
    noise = np.array([point.noise * np.ptp(scales[point.frame]) for point in points])
    in_series = np.array([point.source == "series" for point in points])
    repeats = np.where(in_series, np.sqrt(max(in_series.sum() / _INDEPENDENT, 1)), 1)
    posterior = _conditioned(candidates, sizes, design, misfit, noise * repeats)
    if in_series.sum() > _INDEPENDENT:  # enough for their scatter to show
        left = posterior.candidates.probability @ (misfit - posterior.amounts @ design.T)
        scatter = np.sqrt(np.mean(left[in_series] ** 2))
        noise = np.where(in_series, np.maximum(noise, scatter), noise)
        posterior = _conditioned(candidates, sizes, design, misfit, noise * repeats)
    return posterior


def _shapes(scale: Floats) -> Floats:
    """K, shapes × grid: waves, each end, the camera's offset and gain, and radiance's bend."""
    span = scale[1] - scale[0]
    ends = np.array([1 - GRID, GRID])
    bend = ScaleCurve("radiance").temperature(GRID, scale) - scale[0] - span * GRID
    return np.vstack([span * _WAVES, span * ends, np.ones_like(GRID), span * GRID, bend])


def _conditioned(
    candidates: Candidates, sizes: Floats, design: Floats, misfits: Floats, noise: Floats
) -> CurvePosterior:
    """Bayesian linear regression for each candidate, whose evidence is then its odds."""
    scaled = sizes[:, None] * (design / noise[:, None])  # candidates × points × shapes
    residuals = misfits / noise
    precision = np.eye(sizes.shape[1]) + scaled.swapaxes(1, 2) @ scaled
    covariance = np.linalg.inv(precision)
    pull = np.einsum("cps,cp->cs", scaled, residuals)
    amounts = np.einsum("cst,ct->cs", covariance, pull)
    chi_square = (residuals**2).sum(axis=1) - (pull * amounts).sum(axis=1)
    evidence = -(chi_square + np.linalg.slogdet(precision)[1]) / 2
    weighed = candidates.reweighted(np.exp(evidence - evidence.max()))
    pooled = np.einsum("c,cs,cst,ct->st", weighed.probability, sizes, covariance, sizes)
    variances, axes = np.linalg.eigh(pooled)
    return CurvePosterior(weighed, amounts * sizes, np.sqrt(variances.clip(0))[:, None] * axes.T)
