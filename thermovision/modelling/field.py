"""The whole picture as a fit's measurement: every block of pixels at its own place."""

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import product

import numpy as np

from thermovision.core.arrays import Floats, Mask
from thermovision.core.blocks import BlockMeans
from thermovision.core.series import Series
from thermovision.modelling.calling import calling
from thermovision.modelling.contract import Case, Model, Values
from thermovision.modelling.noise import Noise
from thermovision.modelling.problem import FitError, Prediction, Target
from thermovision.modelling.solver import jitter
from thermovision.modelling.values import typical_values

PLACE = "sensor_x", "sensor_y"  # a model that has these is told where each curve of a guess lies
_GUESSED_FROM = 24  # blocks
_SMOOTH = 0.005  # by how much the residuals' RMS may exceed their scatter from frame to frame


@dataclass(frozen=True, eq=False)
class FittedField:
    """Pictures in time, as times × rows × columns; NaN where a block was not fitted."""

    time: Floats = field(repr=False)  # s, on the fit's clock
    x: Floats = field(repr=False)  # m from the picture's centre, for each column
    y: Floats = field(repr=False)
    measured: Floats = field(repr=False)  # K above each block's baseline
    fitted: Floats = field(repr=False)
    block: int  # pixels along each side of one
    block_size: tuple[float, float]  # m
    rms: float  # of the residuals, in K

    @property
    def residual(self) -> Floats:
        """Measured − fitted, in K."""
        return self.measured - self.fitted


def warmest_curve(blocks: BlockMeans) -> Series:
    """The history of the block that changes most, which stands for the picture in plots."""
    histories = blocks.temperature.reshape(len(blocks.time), -1)
    name = "warmest pixel" if blocks.block == 1 else "warmest block"
    return Series(blocks.time, histories[:, np.argmax(_changes(histories.T))], name, "°C")


def on_specimen(model: Model, blocks: BlockMeans, values: Values) -> BlockMeans:
    """The same, with every block unknown that has a pixel where the model gives no value."""
    if model.field is None:
        cause = (
            f"The model {model.name} gives one curve, so it cannot be fitted to a whole picture."
        )
        remedy = "Choose a model such as step.plate, or fit a region's mean (field = false)."
        raise FitError(None, cause, remedy)
    inputs = dict.fromkeys(signal.name for signal in model.inputs if signal.optional)
    usual = {**typical_values(model.parameters), **inputs, **values}
    reach, covered = (blocks.block - 1) / 2, np.ones(blocks.temperature[0].size, bool)
    with calling(model):
        for corner in set(product((-reach, reach), repeat=2)):
            covered &= np.isfinite(model.field(blocks.time[-1:], *blocks.places(*corner), **usual))[
                0
            ]
    temperature = np.where(covered.reshape(blocks.temperature[0].shape), blocks.temperature, np.nan)
    if np.isnan(temperature).all():
        remedy = "Check the pixel size and the specimen's size; the picture's centre is its centre."
        raise FitError(model.name, "No known pixel lies on the specimen.", remedy)
    return replace(blocks, temperature=temperature)


@dataclass(frozen=True, eq=False)
class FieldTarget(Target):
    """Its points are the blocks' histories, end to end. `series` is the warmest one.

    Each block has a baseline of its own, for a camera's fixed pattern and for reflections. So
    both the measured and the predicted history are taken about their means.
    """

    blocks: BlockMeans
    at_rest: Mask | None  # the times whose mean is each block's baseline, if that is not fitted

    @classmethod
    def of(cls, target: Target, blocks: BlockMeans, at_rest: Mask | None) -> "FieldTarget":
        every_time = replace(target, used=np.ones(len(blocks.time), bool))
        given = {each.name: getattr(every_time, each.name) for each in fields(Target)}
        return cls(**given, blocks=blocks, at_rest=at_rest)

    @cached_property
    def _histories(self) -> Floats:
        """Blocks × times, less any baseline that is fixed."""
        histories = self.blocks.temperature.reshape(len(self.blocks.time), -1).T
        if self.at_rest is None:
            return histories - (self.fixed_baseline or 0.0)
        return histories - _means(histories, np.isfinite(histories) & self.at_rest)

    @cached_property
    def _known(self) -> Mask:
        known = np.isfinite(self._histories) & self.used
        return known & (known.sum(axis=1, keepdims=True) > 1)

    @cached_property
    def measured(self) -> Floats:
        return self._points(self._histories)

    @cached_property
    def point_times(self) -> Floats:
        return np.broadcast_to(self.blocks.time, self._known.shape)[self._known]

    @cached_property
    def terms(self) -> dict[str, Floats]:
        elapsed = np.broadcast_to(self.blocks.time - self.blocks.time[0], self._known.shape)
        return {"drift": self._points(elapsed)} if self.drift else {}

    def predict(self, model: Model, values: Values) -> Prediction:
        with calling(model) as heard:
            output = self._points(self._modelled(model, values))
        if not np.isfinite(output).all():
            cause = "With these values the model does not cover every pixel that is fitted."
            raise FitError(model.name, cause, "Fit a region well inside the specimen's edges.")
        return Prediction(output, tuple(dict.fromkeys(heard)))

    @property
    def name(self) -> str:
        return "the picture"

    def halves(self) -> dict[str, Mask]:
        """By time, and into the quarter of the blocks that warms most and the rest."""
        changes = _changes(self._histories)
        warm = changes > np.quantile(changes[self._known.any(axis=1)], 0.75)
        points = np.broadcast_to(warm[:, None], self._known.shape)[self._known]
        return super().halves() | {"warm": points, "cool": ~points}

    def has_shape(self, residuals: Floats, noise: Noise, is_large: bool) -> bool:
        """A camera's noise differs from block to block and from frame to frame; a misfit less."""
        if self.at_rest is not None:  # a level from a few frames leaves its noise in all the others
            counts = self._known.sum(axis=1)
            block = np.repeat(np.arange(len(counts)), counts)
            residuals = (
                residuals - (np.bincount(block, residuals, len(counts)) / counts.clip(1))[block]
            )
        by_chance = 2 / math.sqrt(len(residuals))  # four standard deviations
        return bool(residuals.std() > (1 + _SMOOTH + by_chance) * jitter(residuals))

    def cases(self) -> list[Case]:
        """The warmest block, and then blocks that warm ever less."""
        x, y = self.blocks.places()
        fitted = np.flatnonzero(self._known.any(axis=1))
        ranked = fitted[np.argsort(-_changes(self._histories[fitted]))]
        cases = []
        for block in ranked[np.unique(np.geomspace(1, len(ranked), _GUESSED_FROM).astype(int)) - 1]:
            curve = replace(self.series, values=self._histories[block]).where(self._known[block])
            place = {n: at[block] for n, at in zip(PLACE, (x, y), strict=True) if n in self.values}
            rise = replace(curve, values=curve.values - curve.values[0])
            cases.append(replace(self.case(), values={**self.values, **place}, curve=rise))
        return cases

    def remeasured(self, measured: Floats) -> "FieldTarget":
        histories = np.full(self._known.shape, np.nan)
        histories[self._known] = measured
        blocks = replace(
            self.blocks, temperature=histories.T.reshape(self.blocks.temperature.shape)
        )
        fixed = None if self.fixed_baseline is None else 0.0
        return replace(self, blocks=blocks, at_rest=None, fixed_baseline=fixed)

    def fitted(
        self, model: Model, values: Values, drift: float
    ) -> tuple[FittedField, Floats, float]:
        """The pictures, the fit to `series`, and the baseline in that fit."""
        blocks = self.blocks
        with calling(model):
            fitted = self._modelled(model, values) + drift * (blocks.time - blocks.time[0])
        measured = self._histories
        if self.fixed_baseline is None:
            measured = measured - _means(measured - fitted, self._known)
        warmest = np.argmax(_changes(blocks.temperature.reshape(len(blocks.time), -1).T))
        baseline = float(np.nanmean(self.series.values - measured[warmest]))
        pictures = [
            np.where(self._known, each, np.nan).T.reshape(blocks.temperature.shape)[self.used]
            for each in (measured, fitted)
        ]
        found = FittedField(
            blocks.time[self.used],
            blocks.x,
            blocks.y,
            pictures[0].astype(np.float32),
            pictures[1].astype(np.float32),
            blocks.block,
            blocks.size,
            rms=math.sqrt(np.mean((measured - fitted)[self._known] ** 2)),
        )
        return found, fitted[warmest] + baseline, baseline

    def _points(self, histories: Floats) -> Floats:
        if self.fixed_baseline is None:
            histories = histories - _means(histories, self._known)
        return histories[self._known]

    def _modelled(self, model: Model, values: Values) -> Floats:
        """Blocks × times. Two points along each axis give a mean that is right to third order."""
        assert model.field
        blocks, spread = self.blocks, self.blocks.time_spread
        reach = math.sqrt((blocks.block**2 - 1) / 12)
        corners = sorted(set(product((-reach, reach), repeat=2)))
        needed = self._known.any(axis=1)
        x, y = np.hstack([np.array(blocks.places(*corner))[:, needed] for corner in corners])
        times = blocks.time + (np.array([[-1], [1]]) * spread if spread.any() else np.zeros((1, 1)))
        moments, order = np.unique(times, return_inverse=True)
        output = np.asarray(model.field(moments, x, y, **values, **self.inputs), dtype=float)
        in_space = output.reshape(len(moments), len(corners), -1).mean(axis=1)
        modelled = np.full(self._known.shape, np.nan)
        modelled[needed] = in_space[order.reshape(times.shape)].mean(axis=0).T
        return modelled


def _means(histories: Floats, counted: Mask) -> Floats:
    """A column of each history's mean; NaN where nothing counts."""
    counts = counted.sum(axis=1, keepdims=True)
    return histories.sum(axis=1, keepdims=True, where=counted) / np.where(counts, counts, np.nan)


def _changes(histories: Floats) -> Floats:
    """Each history's mean distance from its first value; 0 where it is unknown."""
    known = np.isfinite(histories)
    away = np.abs(histories - np.take_along_axis(histories, known.argmax(axis=1)[:, None], 1))
    return np.sum(away, axis=1, where=known) / histories.shape[1]
