"""From a sequence of false-colour pictures and the user's settings to a calibration."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from thermovision.calibration.colour.accuracy import uncertainty_budget
from thermovision.calibration.colour.background import Background, judge_background
from thermovision.calibration.colour.bar_colours import BarColours
from thermovision.calibration.colour.basis import CalibrationBasis
from thermovision.calibration.colour.calibration import Calibration
from thermovision.calibration.colour.candidates import Candidates
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.diagnostics import changed_frame, diagnose, left_out
from thermovision.calibration.colour.inset import surround
from thermovision.calibration.colour.known import (
    KnownPoint,
    point_columns,
    reference_points,
    tick_points,
)
from thermovision.calibration.colour.mapping import ColourMapping
from thermovision.calibration.colour.posterior import CurvePosterior, weigh_candidates
from thermovision.calibration.colour.readouts import printed_points
from thermovision.calibration.colour.saved import SavedCalibration
from thermovision.calibration.colour.scales import frame_scales, to_celsius
from thermovision.calibration.colour.scene import SceneSample
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.colour.survey import (
    Legend,
    Samples,
    find_legend,
    spread_indices,
    take_samples,
)
from thermovision.calibration.palettes import palette
from thermovision.core.arrays import ZERO_CELSIUS, Floats, Rgb
from thermovision.core.diagnostics import gravest_first
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame

__all__ = ["Calibration", "calibrate"]

_SCENE_FRAMES = 8


def calibrate(
    pictures: Sequence[Rgb],
    times: Floats,
    settings: ColourSettings,
    source: Path,
    progress: Progress = SILENT,
) -> Calibration:
    """Only a sample of `pictures` is read. `times` place the series of reference points."""
    with naming(source):
        saved = SavedCalibration.load(settings.calibration) if settings.calibration else None
        settings = _laid_over(saved, settings, pictures[0]) if saved else settings
        printed = frame_scales(settings, len(pictures))
        if printed is None and not (settings.ticks or settings.references):
            raise Question(
                None,
                "This is a false-colour picture, and its scale is not known.",
                "Give the labels at the ends of its colour bar as the scale (--scale LOW HIGH).",
                setting="scale",
            )
        samples = take_samples(pictures, progress.part(0, 0.6))
        legend = find_legend(samples, settings, None if printed is None else printed[0])
        progress.update(0.7, "Reading the colours")
        mapping = _mapping(samples, legend, settings, saved)

        def positions_in(index: int) -> Frame:
            progress.check()
            return mapping.positions(pictures[index])

        points = tick_points(settings, legend)
        for reference in settings.references:
            points += reference_points(reference, times, positions_in)
        usable = tuple(point for point in points if len(point.positions))
        kind = "linear" if settings.curve == "auto" else settings.curve
        plain = ScaleCurve(kind, saved.knots if saved else ())
        scales = _scales(printed, settings, plain, usable, len(pictures))
        few = [list(samples)[n] for n in spread_indices(len(samples), _SCENE_FRAMES)]
        positions = {index: mapping.positions(samples[index]) for index in few}
        scene = SceneSample.of(positions)
        read: tuple[KnownPoint, ...] = ()
        if legend and printed is not None:
            read = tuple(printed_points(legend, samples, positions, scales, settings.scale_unit))
        given = [point for point in usable if point.source != "tick"]
        bar = _bent(plain, tuple(point for point in usable if point not in given), scales)
        # A printed reading may be of another spot or moment, so it gives way to the user's.
        evidence = given or read
        background, posterior = _weighed(
            Candidates.of(_possible_bars(bar, settings), settings.contrast),
            evidence,
            scene,
            scales,
            has_labels=printed is not None or len(settings.ticks) > 1,
            further_error=(saved and saved.curve_uncertainty) or 0.0,
        )
        is_fitted = settings.curve == "auto" and (evidence or background.moves)
        stated = None if is_fitted else _bent(plain, usable, scales)
    size, known = (samples[0].shape[1], samples[0].shape[0]), (*usable, *read)
    basis = CalibrationBasis(
        settings, size, legend, mapping, scales, known, scene, background, posterior, stated
    )
    changed = changed_frame(basis, samples)
    budget = uncertainty_budget(basis)
    warnings = gravest_first([*diagnose(basis, budget, changed), *left_out(points, usable)])
    watches_labels = len(samples) < len(pictures) and changed is None and not settings.scales
    return Calibration(basis, budget, warnings, watches_labels)


def _weighed(
    candidates: Candidates,
    points: Sequence[KnownPoint],
    scene: SceneSample,
    scales: Floats,
    *,
    has_labels: bool,
    further_error: float,
) -> tuple[Background, CurvePosterior]:
    """The candidates by the background's evidence, and then by that of the known points."""
    background = judge_background(scene, candidates, scales)
    if background.is_steady:  # if the camera equalised, it did so once
        points = [replace(point, density=scene.first_density) for point in points]
    return background, weigh_candidates(
        candidates.reweighted(background.odds),
        points,
        scales,
        has_labels=has_labels,
        further_error=further_error,
    )


def _possible_bars(bar: ScaleCurve, settings: ColourSettings) -> tuple[ScaleCurve, ...]:
    """Linear in temperature or in radiance, unless the user or the ticks say which."""
    is_stated = "curve" in settings.given() and settings.curve != "auto"
    return (bar,) if bar.knots or is_stated else (bar, ScaleCurve("radiance"))


def _laid_over(saved: SavedCalibration, settings: ColourSettings, picture: Rgb) -> ColourSettings:
    """The saved settings that suit the picture, under the user's."""
    keys = {"curve", "contrast"}
    if not (settings.scale or settings.scales) or saved.scale is None:
        keys |= {"scale", "scale_unit"}
    if saved.size == picture.shape[1::-1]:
        keys |= {"overlays"}
    if saved.shows_bar(picture) and not settings.colorbar:
        keys |= {"colorbar", "hot_end"}
    return settings.changed(**saved.model_dump(include=keys) | settings.given())


def _mapping(
    samples: Samples,
    legend: Legend | None,
    settings: ColourSettings,
    saved: SavedCalibration | None,
) -> ColourMapping:
    shown, is_redrawn = legend.colours(samples) if legend else (None, False)
    if settings.palette:
        name = Path(settings.palette).name
        bar_colours = BarColours(palette(settings.palette).astype(float), name=name)
    elif saved:
        bar_colours = BarColours(np.array(saved.colours), saved.noise, saved.palette_name)
    elif shown:
        bar_colours = shown
    else:
        remedy = "Give its box (--colorbar X,Y,W,H), or the palette (--palette NAME)."
        raise Question(None, "No colour bar was found.", remedy, setting="colorbar")
    if bar_colours.path.repeated.mean() > 0.9:
        cause = "Nearly every colour of the bar or palette stands for several temperatures."
        remedy = "Check the bar's box (--colorbar X,Y,W,H) or the palette (--palette NAME)."
        raise InputError(None, cause, remedy)
    covered = [*settings.overlays, *(legend.covered(samples[max(samples)]) if legend else ())]
    covered += surround(legend.picture if legend else samples[0], bar_colours.path, covered)
    redrawn, by_palette = legend if is_redrawn else None, bool(settings.palette)
    return ColourMapping.fitted(bar_colours, samples, covered, redrawn, by_palette=by_palette)


def _scales(
    printed: Floats | None,
    settings: ColourSettings,
    curve: ScaleCurve,
    points: tuple[KnownPoint, ...],
    count: int,
) -> Floats:
    """°C at both ends of each frame's bar."""
    if printed is None:
        if not points:
            cause = "No reference point can be used: their pixels are unknown or clipped."
            raise InputError(None, cause, "Choose others, or give the scale (--scale LOW HIGH).")
        return np.tile(curve.extrapolated_scale(*point_columns(points)[1:]), (count, 1))
    scales = to_celsius(printed, settings.scale_unit)
    if scales.min() <= -ZERO_CELSIUS or scales.max() > 1e4:
        cause = "The scale reaches below absolute zero, or above 10 000 °C."
        raise InputError(None, cause, "Check the scale (--scale LOW HIGH) and its unit.")
    return scales


def _bent(curve: ScaleCurve, points: tuple[KnownPoint, ...], scales: Floats) -> ScaleCurve:
    if not points:
        return curve
    frames, positions, temperatures = point_columns(points)
    return curve.through(positions, temperatures, scales[frames])
