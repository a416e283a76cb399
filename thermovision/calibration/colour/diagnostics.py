"""What a user should know before trusting a calibration."""

from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from thermovision.calibration.colour.accuracy import Budget
from thermovision.calibration.colour.bar_colours import is_grey
from thermovision.calibration.colour.basis import CalibrationBasis
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.equalising import GRID
from thermovision.calibration.colour.known import KnownPoint
from thermovision.calibration.colour.scales import (
    SCALES_REMEDY,
    UNIT_SIGNS,
    PrintedScale,
    to_celsius,
)
from thermovision.calibration.colour.settings import Curve, Unit
from thermovision.calibration.colour.survey import Legend, Samples
from thermovision.core.diagnostics import Diagnostic, Severity

CALIBRATED_TO_CONTACT = "calibrated_to_contact"

_DECIDED = 0.95  # a probability
_HARMLESS_GAIN = 0.03


def changed_frame(basis: CalibrationBasis, samples: Samples) -> int | None:
    """The first sampled frame whose labels are new although its scale is not."""
    first_with: dict[bytes, int] = {}
    for index, picture in samples.items():
        first = first_with.setdefault(basis.scales[index].tobytes(), index)
        if basis.legend and basis.legend.labels_differ(samples[first], picture):
            return index
    return None


def diagnose(basis: CalibrationBasis, budget: Budget, changed: int | None) -> Iterator[Diagnostic]:
    """`changed` is the `changed_frame`."""
    if changed is not None:
        text = (
            f"The labels of the colour bar change (by frame {changed}) but the scale does not, so "
            f"temperatures from there on are wrong. {SCALES_REMEDY}"
        )
        yield Diagnostic(text, "labels_change", "serious", setting="camera.scales")
    yield from _about_colours(basis)
    if basis.legend:
        yield from _about_the_bar(basis, basis.legend)
        yield from _about_the_labels(basis, basis.legend)
    yield from _about_the_readouts(basis)
    yield from _about_the_points(basis)
    yield from _about_the_contrast(basis, budget)
    yield from _about_radiance(basis)


def left_out(points: Sequence[KnownPoint], usable: Sequence[KnownPoint]) -> Iterator[Diagnostic]:
    for name in sorted({point.name for point in points} - {point.name for point in usable}):
        text = f"{name} is unknown or clipped, so it is no reference."
        yield Diagnostic(text, "reference_unusable", subject=name, setting="camera.references")


def _about_colours(basis: CalibrationBasis) -> Iterator[Diagnostic]:
    mapping = basis.mapping
    foreign = np.mean(mapping.distances > mapping.tolerance)
    if foreign > 0.25:
        text = (
            f"{foreign:.0%} of the pixels have colours that are not in the palette, and are "
            "unknown. Check the colour bar (--colorbar X,Y,W,H) or the palette (--palette NAME)."
        )
        yield Diagnostic(text, "foreign_colours", setting="camera.colorbar")
    if mapping.path.repeated.any():
        text = (
            "The palette repeats a colour for different temperatures, so pixels of that colour "
            "are unknown. Record in another palette if you can."
        )
        yield Diagnostic(text, "repeated_colour")


def _about_the_bar(basis: CalibrationBasis, legend: Legend) -> Iterator[Diagnostic]:
    settings = basis.settings
    if legend.bar.vague and not basis.mapping.bar_colours.name:
        text = (
            "An end of the colour bar has no sharp edge. The scale is taken to span the box "
            "{},{},{},{}; check it (--colorbar X,Y,W,H).".format(*legend.bar.box)
        )
        yield Diagnostic(text, "bar_end_unclear", setting="camera.colorbar")
    line = legend.line(legend.picture)
    if legend.by_colour and is_grey(line) and legend.hot_end in ("bottom", "left"):
        text = (
            f"The grey bar's white end, at the {legend.hot_end}, was taken as hot. If black is "
            "hot, set hot_end (--hot-end)."
        )
        yield Diagnostic(text, "hot_end_unclear", setting="camera.hot_end")
    if settings.palette or settings.calibration:
        positions, _ = basis.mapping.path.locate(line)
        gaps = np.abs(positions - np.linspace(0, 1, len(line)))[np.isfinite(positions)]
        if len(gaps) and not basis.mapping.redrawn and (gap := np.percentile(gaps, 80)) > 0.02:
            text = (
                f"The picture's colour bar differs from the palette in use by about "
                f"{gap * basis.span:.2g} K. Leave out the palette or the saved calibration to "
                "read the colours from the bar."
            )
            yield Diagnostic(text, "palette_differs", setting="camera.palette")


def _about_the_labels(basis: CalibrationBasis, legend: Legend) -> Iterator[Diagnostic]:
    if word := legend.labels.beyond:
        text = (
            "The colour bar's box {},{},{},{} does not reach ".format(*legend.bar.box)
            + f"the label {word.number}, so it may be only a part of the bar, and temperatures "
            "would be wrong. Check the box, and give the whole bar's (--colorbar X,Y,W,H)."
        )
        yield Diagnostic(text, "bar_short_of_labels", "serious", setting="camera.colorbar")
    printed, settings = PrintedScale.of(legend.labels), basis.settings
    if printed is None or not (settings.scale or settings.scales):
        return
    used = basis.scales[legend.frame]

    def agrees(unit: Unit) -> bool:
        gap = np.abs(to_celsius(np.array(printed[:2]), unit) - used).max()
        rounding = 0.5 if printed.low.is_integer() and printed.high.is_integer() else 0.1
        return bool(gap <= max(1.1 * rounding, 0.015 * np.ptp(used)))

    # Where no unit is printed, the user may have converted the labels.
    if any(map(agrees, [printed.unit] if printed.unit else get_args(Unit))):
        return
    if printed.unit and agrees(settings.scale_unit):
        text = (
            f"The picture is labelled in {UNIT_SIGNS[printed.unit]}, but the scale was taken as "
            f"{UNIT_SIGNS[settings.scale_unit]}. Set its unit (--scale-unit {printed.unit})."
        )
        yield Diagnostic(text, "unit_differs", "serious", setting="camera.scale_unit")
    else:
        text = (
            f"The colour bar's labels seem to read {printed}, which is not the scale in use. "
            "Check the scale (--scale LOW HIGH)."
        )
        yield Diagnostic(text, "labels_differ", setting="camera.scale")


def _about_the_readouts(basis: CalibrationBasis) -> Iterator[Diagnostic]:
    """The one that lies furthest from the bar's curve, if that is more than it could by chance."""
    excess = [
        abs(misfit) / np.ptp(basis.scales[point.frame]) - max(2.5 * point.noise, 0.05)
        if point.source == "print"
        else -1
        for point, misfit in zip(basis.points, basis.bar_misfits, strict=True)
    ]
    if max(excess, default=0) <= 0:
        return
    worst = int(np.argmax(excess))
    point, misfit = basis.points[worst], basis.bar_misfits[worst]
    remedy = "The curve is fitted to such readings, and holds only near them."
    if basis.stated_curve:
        remedy = "Check the scale. To follow the reading, fit the curve (--curve auto)."
    text = (
        f"The picture contradicts itself: its {point.name.lower()} says {point.temperature:.1f} °C "
        f"where the colours, read by the bar, say {point.temperature + misfit:.1f} °C. The camera "
        f"has probably equalised contrast. {remedy}"
    )
    is_followed = abs(basis.residuals[worst]) < abs(misfit) / 2
    severity: Severity = "warning" if is_followed else "serious"
    yield Diagnostic(text, "readout_contradicts", severity, setting="camera.curve")


def _about_the_points(basis: CalibrationBasis) -> Iterator[Diagnostic]:
    sources = np.array([point.source for point in basis.points], str)
    if "series" in sources:
        text = (
            "The colours were calibrated against the contact sensor, so camera and contact are no "
            "longer independent: their agreement is not a check of either."
        )
        yield Diagnostic(text, CALIBRATED_TO_CONTACT)
    given = np.isin(sources, ("pixel", "series"))
    allowed = max(0.03 * basis.span, 2 * basis.resolution)
    plain = np.abs(basis.bar_misfits[given]).max(initial=0)
    if plain > allowed and (basis.settings.scale or basis.settings.scales):
        text = (
            f"The reference points and the colour bar disagree by up to {plain:.3g} K, as when a "
            "camera equalises contrast. The curve follows the points, and holds only near them."
        )
        severity: Severity = "warning" if basis.stated_curve else "note"
        yield Diagnostic(text, "references_disagree", severity, setting="camera.references")
    left = np.abs(basis.residuals[given]).max(initial=0)
    if left > allowed:
        text = f"No rising curve fits all the references: one is {left:.3g} K off. Check them."
        yield Diagnostic(text, "references_scatter", setting="camera.references")


def _about_the_contrast(basis: CalibrationBasis, budget: Budget) -> Iterator[Diagnostic]:
    contrast, equalised = basis.settings.contrast, basis.posterior.equalised
    size = f"{budget.gain:.0%} (standard uncertainty)"
    has_references = bool(basis.settings.references)
    if basis.background.moves and equalised > 0.5:
        remedy = "The curve is fitted frame by frame, which mends that only in part."
        if basis.stated_curve:
            remedy = "To follow it, give a known temperature and fit the curve (--curve auto)."
        text = (
            f"The background seems to change by {basis.background.drift:+.2g} K as the scene "
            "changes. If it was steady, the camera equalises contrast anew in each frame, and one "
            f"colour does not keep one temperature. {remedy} Record in a linear mode if you can."
        )
        yield Diagnostic(text, "curve_moves", "serious", setting="camera.curve")
    elif contrast == "linear" and equalised > 0.5:
        text = (
            "The contrast is said to be linear, but the known temperatures do not lie on the bar's "
            "curve. Check them, the scale and the camera's mode."
        )
        yield Diagnostic(text, "contrast_contradicted", setting="camera.contrast")
    elif budget.curve.gain < _HARMLESS_GAIN or equalised < 1 - _DECIDED:
        return
    elif contrast or equalised > _DECIDED:
        text = (
            "The camera equalised contrast, so its bar does not show how colours lie between the "
            f"labels. Temperature differences are uncertain by {size}. Give "
            f"{'more ' * has_references}known temperatures (--reference), or record in a linear "
            "mode."
        )
        yield Diagnostic(text, "contrast_equalised", setting="camera.references")
    else:
        text = (
            "Many cameras equalise contrast and still draw a straight colour bar, so temperature "
            f"differences are uncertain by {size}. If the camera was in a linear mode, say so "
            f"(--contrast linear). If not, give {'more ' * has_references}known temperatures "
            "(--reference)."
        )
        yield Diagnostic(text, "contrast_unknown", setting="camera.contrast")


def _about_radiance(basis: CalibrationBasis) -> Iterator[Diagnostic]:
    odds = basis.posterior.bar_probabilities
    if len(odds) == 1 or basis.curve.knots or odds[0] > _DECIDED:
        return
    linear, radiance = (ScaleCurve(k).temperature(GRID, basis.widest) for k in get_args(Curve))
    gap = np.abs(radiance - linear).max()
    if gap > max(0.02 * basis.span, 0.5):
        doubt = "If it is linear in radiance, as on many FLIR cameras,"
        if odds[1] > _DECIDED:
            doubt = "The known temperatures show that it is linear in radiance, so"
        text = (
            f"The bar was taken as linear in temperature. {doubt} temperatures are up to "
            f"{gap:.2g} K higher. Set the curve (--curve linear or radiance), or give ticks or "
            "reference points."
        )
        yield Diagnostic(text, "curve_unknown", setting="camera.curve")
