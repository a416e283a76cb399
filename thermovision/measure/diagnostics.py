"""What a user should know before trusting a measurement."""

from collections.abc import Iterable, Iterator

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.measure.fractal.scaling import LEAST_OCTAVES, MOST_UNCERTAINTY
from thermovision.measure.measurement import MOST_CLIPPED, MOST_UNKNOWN, Measurement
from thermovision.measure.quality import name_frames
from thermovision.measure.regions import Region

_FLAGGED = {
    "frozen": "The picture is frozen, as when the shutter closes, in {}; the level may jump after.",
    "spike": "There is a spike in {}.",
    "blank": "The picture is blank in {}.",
    "saturated": "The picture is saturated in {}.",
}
_NOTABLY_CLIPPED = 0.001


def measurement_warnings(
    found: Measurement, regions: Iterable[Region], shape: tuple[int, int]
) -> Iterator[str]:
    for flag, sentence in _FLAGGED.items():
        if flag in found.flags:
            frames = name_frames(own == flag for own in found.flags)
            text = f"{sentence.format(frames)} A study keeps flagged frames out of its fits."
            # A recording that had its first frame subtracted starts with a blank one.
            is_harmless = flag == "blank" and flag not in found.flags[1:] and len(found.flags) > 1
            yield Diagnostic(text, f"{flag}_frames", "note" if is_harmless else "warning")
    if found.shifts is not None and (lost := np.isnan(found.shifts[:, 0])).any():
        text = (
            f"Stabilising found nothing to follow in {name_frames(lost)}, left unshifted. "
            "Choose a baseline frame (--baseline-frame N) in which the specimen's edges show."
        )
        yield Diagnostic(text, "not_stabilised", setting="camera.baseline_frame")
    for region in regions:
        yield from _region_warnings(found, region, shape)


def _region_warnings(
    found: Measurement, region: Region, shape: tuple[int, int]
) -> Iterator[Diagnostic]:
    def warning(code: str, text: str, key: str = "regions") -> Diagnostic:
        text = f'The region "{region.name}" {text}'
        return Diagnostic(text, code, subject=region.name, setting=f"camera.{key}")

    if any((path < -1).any() or (path > shape[::-1]).any() for path in region.outline()):
        text = "reaches beyond the picture; only the part inside is measured."
        yield warning("region_outside", text)
    clipped = found.columns[f"{region.name}.clipped"]
    if (marked := clipped > _NOTABLY_CLIPPED).any():
        is_dropped = clipped.max() > MOST_CLIPPED * found.usually_known(region.name)
        dropped = f" A study does not fit frames with over {_percent(MOST_CLIPPED)}."
        text = (
            f"is clipped at an end of the scale in {name_frames(marked)} (up to "
            f"{_percent(clipped.max())} of its pixels), where the truth may lie beyond the reading."
        )
        yield warning("clipped", text + (dropped if is_dropped else ""))
    seen = np.array(found.flags) != "blank"
    if (marked := seen & found.mostly_unknown(region.name)).any():
        text = f"is mostly unknown in {name_frames(marked)}, which a study does not fit."
        yield warning("unknown_pixels", text)
    if (hidden := 1 - found.usually_known(region.name)) > MOST_UNKNOWN:
        text = f"is {_percent(hidden)} unknown throughout, and only the rest is measured."
        yield warning("masked_region", text)
    if (octaves := found.columns.get(f"{region.name}.scaling_range")) is None:
        return
    if (marked := octaves == 0).any():
        text = (
            f"has no scaling range in {name_frames(marked)}: its bright set is empty, too small or "
            "follows no power law, so the dimension there means little."
        )
        yield warning("no_scaling_range", text, "fractal.threshold")
    if (marked := (octaves > 0) & (octaves < LEAST_OCTAVES)).any():
        text = f"has a scaling range of under a decade of box sizes in {name_frames(marked)}."
        yield warning("short_scaling_range", text, "fractal.threshold")
    spread = found.columns[f"{region.name}.dimension_uncertainty"]
    if (marked := (octaves > 0) & (spread > MOST_UNCERTAINTY)).any():
        text = (
            f"has counts that suit several dimensions in {name_frames(marked)}. A change there is "
            "real only if it exceeds the uncertainty, or the plain slope shows it too."
        )
        yield warning("ambiguous_dimension", text, "fractal.box_range")


def _percent(share: float) -> str:
    return f"{100 * share:.{0 if share >= 0.1 else 1}f} %"
