"""The one-picture comparison: regions of a lit panel, grouped by the film that they carry."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError, unknown_name
from thermovision.core.quantity import Quantity
from thermovision.core.radiometry import Radiometry
from thermovision.core.sequence import Frame, Sequence
from thermovision.measure.fractal.settings import FractalSettings
from thermovision.measure.measurement import Measurement
from thermovision.measure.measuring import measure
from thermovision.measure.settings import MeasureSettings
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import open_recording
from thermovision.pipeline.estimates import Estimate, error, repeatability
from thermovision.pipeline.panel_emissivity import correct_emissivity
from thermovision.pipeline.provenance import Origin, origin
from thermovision.pipeline.ranking import Ranking, rank
from thermovision.study.cell import Panel
from thermovision.study.document import Study, only


@dataclass(frozen=True, eq=False)
class PanelFilm:
    regions: tuple[str, ...]
    temperature: Quantity
    dimension: Quantity | None
    emissivity: float | None = None  # given, or found from the unlit picture


@dataclass(frozen=True, eq=False)
class PanelResult:
    origin: Origin
    frame: Frame = field(repr=False)
    films: Mapping[str, PanelFilm]  # coolest first
    ranking: Ranking
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Still(Sequence):
    whole: Sequence
    index: int

    def frame(self, index: int, radiometry: Radiometry | None = None) -> Frame:
        return self.whole.frame(self.index, radiometry)


def compare_panel(study: Study, cache: Cache) -> PanelResult:
    """The study's panel. A film with no emissivity there takes that of the specimen of its name."""
    assert study.panel
    named = dict.fromkeys(region.film for region in study.panel.regions if region.film)
    for film in study.panel.emissivities.keys() - named:
        raise unknown_name(None, "film on the panel", film, named)
    of_specimens = {
        s.name: s.film.emissivity for s in study.specimen if s.film and s.film.emissivity
    }
    panel = study.panel.changed(emissivities=of_specimens | study.panel.emissivities)
    exact = study.model.assume == "exact"
    return cache.get(("panel", panel, exact), lambda: _compare(panel, exact))


def _compare(panel: Panel, exact: bool) -> PanelResult:
    still = _still(panel)
    settings = only(panel, MeasureSettings).changed(fractal=panel.fractal or FractalSettings())
    measured = measure(still, settings)
    warnings = [*still.whole.warnings, *measured.warnings]
    regions: dict[str, list[str]] = {}
    for region in panel.regions:
        if region.film and math.isfinite(measured.series(region.name).values[0]):
            regions.setdefault(region.film, []).append(region.name)
        elif region.film:
            text = f'The region "{region.name}" has no usable temperature; it is left out.'
            warnings.append(Diagnostic(text, "unknown_pixels", subject=region.name))
    if not regions:
        cause = "No usable region of the panel names its film."
        raise InputError(still.path, cause, 'Draw a region on each cell, with film = "NAME".')
    if min(map(len, regions.values())) < 2:
        text = "A film has only one region, so its cell's own faults count as the film's."
        warnings.append(Diagnostic(text, "one_region", setting="panel.regions"))
    unlit = _unlit(panel)
    correction = correct_emissivity(panel, still.radiometry, measured, unlit, regions)
    warnings += [*(unlit.warnings if unlit else ()), *correction.warnings]
    temperatures = _pooled(correction.measurement, regions, "mean", "std")
    for film, size in () if exact else correction.uncertainties.items():
        number = temperatures[film].number + size * error("emissivity")
        temperatures[film] = replace(temperatures[film], number=number)
    dimensions = _pooled(measured, regions, "dimension", "dimension_uncertainty")
    ranking = rank("temperature", temperatures, lower_is_better=True)
    films = {
        film: PanelFilm(
            tuple(regions[film]),
            value,
            dimensions[film].quantity() if film in dimensions else None,
            correction.emissivities.get(film),
        )
        for film, value in ranking.values.items()
    }
    source = origin(still.path, still.files)
    return PanelResult(source, still.frame(0), films, ranking, tuple(warnings))


def _unlit(panel: Panel) -> Measurement | None:
    if not (panel.unlit and panel.unlit.path):
        return None
    own = {key: value for key, value in panel.unlit.given().items() if key != "temperature"}
    return measure(
        _still(panel.changed(**{"frame": 0, **own})), MeasureSettings(regions=panel.regions)
    )


def _still(panel: Panel) -> _Still:
    whole = open_recording(panel)
    if panel.frame >= len(whole):
        remedy = f"Set the panel's frame from 0 to {len(whole) - 1}."
        raise InputError(whole.path, f"There is no frame {panel.frame}.", remedy)
    return _Still(
        path=whole.path,
        shape=whole.shape,
        times=np.zeros(1),
        time_source=whole.time_source,
        files=whole.files,
        radiometry=whole.radiometry,
        whole=whole,
        index=panel.frame,
    )


def _pooled(
    measured: Measurement, regions: Mapping[str, list[str]], statistic: str, spread: str
) -> dict[str, Estimate]:
    """A film's regions are its repeats. Where it has one, the `spread` within that stands in."""
    groups: dict[str, list[Quantity]] = {}
    unit = measured.units.get(statistic, "")
    for film, names in regions.items():
        for name in names:
            value, size = (measured.columns[f"{name}.{key}"][0] for key in (statistic, spread))
            if math.isfinite(value):
                groups.setdefault(film, []).append(Quantity(value, max(size, 1e-6), unit))
    scatter = repeatability(list(groups.values()))
    return {film: scatter.estimate(group) for film, group in groups.items()}
