"""From a sequence of false-colour pictures and the user's settings to a calibration."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thermovision.calibration.colour.accuracy import Basis, point_columns
from thermovision.calibration.colour.calibration import Calibration
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.doubts import changed_frame, doubts
from thermovision.calibration.colour.known import KnownPoint, reference_points, tick_points
from thermovision.calibration.colour.mapping import ColourMapping
from thermovision.calibration.colour.saved import SavedCalibration
from thermovision.calibration.colour.scales import frame_scales, to_celsius
from thermovision.calibration.colour.settings import ColourSettings
from thermovision.calibration.colour.survey import Layout, Samples, find_layout, take_samples
from thermovision.calibration.colour.swatch import Swatch
from thermovision.calibration.palettes import palette
from thermovision.core.arrays import ZERO_CELSIUS, Floats, Rgb
from thermovision.core.errors import InputError, Question, naming
from thermovision.core.progress import SILENT, Progress
from thermovision.core.sequence import Frame

__all__ = ["Calibration", "calibrate"]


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
        layout = find_layout(samples, settings, None if printed is None else printed[0])
        progress.update(0.7, "Reading the colours")
        mapping = _mapping(samples, layout, settings, saved)

        def positions_in(index: int) -> Frame:
            progress.check()
            return mapping.positions(pictures[index])

        points = tick_points(settings, layout)
        for reference in settings.references:
            points += reference_points(reference, times, positions_in)
        usable = tuple(point for point in points if np.isfinite(point.position))
        plain = ScaleCurve(settings.curve, saved.knots if saved else ())
        scales = _scales(printed, settings, plain, usable, len(pictures))
        size = samples[0].shape[1], samples[0].shape[0]
        basis = Basis(settings, size, layout, mapping, _bent(plain, usable, scales), scales, usable)
    changed = changed_frame(basis, samples)
    warnings = (*doubts(basis, changed), *_left_out(points, usable))
    unseen = len(samples) < len(pictures)
    return Calibration(basis, warnings, unseen and changed is None and not settings.scales)


def _laid_over(saved: SavedCalibration, settings: ColourSettings, picture: Rgb) -> ColourSettings:
    """The saved settings that suit the picture, under the user's."""
    keys = {"curve"}
    if not (settings.scale or settings.scales) or saved.scale is None:
        keys |= {"scale", "scale_unit"}
    if saved.size == picture.shape[1::-1]:
        keys |= {"overlays"}
    if saved.shows_bar(picture) and not settings.colorbar:
        keys |= {"colorbar", "hot_end"}
    return settings.changed(**saved.model_dump(include=keys) | settings.given())


def _mapping(
    samples: Samples,
    layout: Layout | None,
    settings: ColourSettings,
    saved: SavedCalibration | None,
) -> ColourMapping:
    if settings.palette:
        swatch = Swatch(palette(settings.palette).astype(float), name=Path(settings.palette).name)
    elif saved:
        swatch = Swatch(np.array(saved.colours), saved.noise, saved.palette_name)
    elif layout:
        swatch = layout.swatch(samples)
    else:
        remedy = "Give its box (--colorbar X,Y,W,H), or the palette (--palette NAME)."
        raise Question(None, "No colour bar was found.", remedy, setting="colorbar")
    if swatch.path.repeated.mean() > 0.9:
        cause = "Nearly every colour of the bar or palette stands for several temperatures."
        remedy = "Check the bar's box (--colorbar X,Y,W,H) or the palette (--palette NAME)."
        raise InputError(None, cause, remedy)
    covered = [*settings.overlays, *(layout.covered() if layout else ())]
    redrawn = layout if layout and layout.is_redrawn(samples) else None
    return ColourMapping.fitted(swatch, samples, covered, redrawn)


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


def _left_out(points: list[KnownPoint], usable: tuple[KnownPoint, ...]) -> list[str]:
    names = {point.name for point in points} - {point.name for point in usable}
    return [f"{name} is unknown or clipped, so it is no reference." for name in sorted(names)]
