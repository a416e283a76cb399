"""What a user should know before trusting a calibration."""

from collections.abc import Iterator

import numpy as np

from thermovision.calibration.colour.accuracy import Basis
from thermovision.calibration.colour.curve import ScaleCurve
from thermovision.calibration.colour.scales import SCALES_REMEDY, guessed, to_celsius
from thermovision.calibration.colour.survey import Layout, Samples
from thermovision.calibration.colour.swatch import is_grey
from thermovision.core.arrays import Floats

_CLEARLY_READ = 0.75


def changed_frame(basis: Basis, samples: Samples) -> int | None:
    """The first sampled frame whose labels are new although its scale is not."""
    first_with: dict[bytes, int] = {}
    for index, picture in samples.items():
        first = first_with.setdefault(basis.scales[index].tobytes(), index)
        if basis.layout and basis.layout.labels_differ(samples[first], picture):
            return index
    return None


def doubts(basis: Basis, changed: int | None) -> Iterator[str]:
    if changed is not None:
        yield (
            f"The labels of the colour bar change (by frame {changed}) but the scale does not, so "
            f"temperatures from there on are wrong. {SCALES_REMEDY}"
        )
    yield from _about_colours(basis)
    if basis.layout:
        yield from _about_the_bar(basis, basis.layout)
    yield from _about_the_curve(basis)


def _about_colours(basis: Basis) -> Iterator[str]:
    mapping = basis.mapping
    foreign = np.mean(mapping.distances > mapping.tolerance)
    if foreign > 0.25:
        yield (
            f"{foreign:.0%} of the pixels have colours that are not in the palette, and are "
            "unknown. Check the colour bar (--colorbar X,Y,W,H) or the palette (--palette NAME)."
        )
    if mapping.path.repeated.any():
        yield (
            "The palette repeats a colour for different temperatures, so pixels of that colour "
            "are unknown. Record in another palette if you can."
        )


def _about_the_bar(basis: Basis, layout: Layout) -> Iterator[str]:
    settings = basis.settings
    if layout.bar.vague and not basis.mapping.swatch.name:
        yield (
            "An end of the colour bar has no sharp edge. The scale is taken to span the box "
            "{},{},{},{}; check it (--colorbar X,Y,W,H).".format(*layout.bar.box)
        )
    line = layout.line(layout.picture)
    if layout.by_colour and is_grey(line) and layout.hot_end in ("bottom", "left"):
        yield (
            f"The grey bar's white end, at the {layout.hot_end}, was taken as hot. If black is "
            "hot, set hot_end (--hot-end)."
        )
    if settings.palette or settings.calibration:
        positions, _ = basis.mapping.path.locate(line)
        gaps = np.abs(positions - np.linspace(0, 1, len(line)))[np.isfinite(positions)]
        if len(gaps) and not basis.mapping.redrawn and (gap := np.percentile(gaps, 80)) > 0.02:
            yield (
                f"The picture's colour bar differs from the palette in use by about "
                f"{gap * basis.span:.2g} K. Leave out the palette or the saved calibration to "
                "read the colours from the bar."
            )
    guess = guessed(layout.labels)
    if guess and min(label.likeness for label in layout.found_labels) > _CLEARLY_READ:
        printed = np.array(guess)
        # The user may have converted labels in another unit.
        gaps = np.array([to_celsius(printed, unit) - basis.scales[0] for unit in ("C", "F", "K")])
        differs = np.abs(gaps).max(axis=1).min() > max(0.11, 0.015 * np.ptp(basis.scales[0]))
        if differs and _blurred(printed) != _blurred(basis.scales[0]):
            yield (
                f"The colour bar's labels seem to read {guess[0]:g} and {guess[1]:g}, which is "
                "not the scale in use. Check the scale (--scale LOW HIGH)."
            )


def _blurred(labels: Floats) -> list[str]:
    """As small print shows them, in which a 3 is much like an 8, and a 5 like a 6."""
    return [f"{label:g}".replace("8", "3").replace("6", "5") for label in labels]


def _about_the_curve(basis: Basis) -> Iterator[str]:
    gap = np.abs(basis.curve_gap()).max()
    if gap > max(0.02 * basis.span, 0.5):
        yield (
            "The bar was taken as linear in temperature. If it is linear in radiance, as on many "
            f"FLIR cameras, temperatures are up to {gap:.2g} K higher. Set the curve (--curve "
            "linear or radiance), or give ticks or reference points."
        )
    if not basis.settings.references:
        return
    allowed = max(0.03 * basis.span, 2 * basis.resolution)
    plain = np.abs(basis.misfits(ScaleCurve(basis.curve.kind))).max(initial=0)
    if plain > allowed:
        yield (
            f"The reference points and the colour bar disagree by up to {plain:.3g} K, as when a "
            "camera equalises contrast. The curve follows the points, and holds only near them."
        )
    left = np.abs(basis.misfits(basis.curve)).max(initial=0)
    if left > allowed:
        yield f"No rising curve fits all the reference points: one is {left:.3g} K off. Check them."
