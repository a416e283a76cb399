"""A lit panel's true temperatures, where its films do not have the emissivity set in the camera."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from thermovision.core.arrays import Floats
from thermovision.core.diagnostics import Diagnostic
from thermovision.core.errors import InputError
from thermovision.core.radiometry import Radiometry
from thermovision.measure.agreement import band_signal, band_temperature
from thermovision.measure.measurement import Measurement
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.cell import OPTICAL_TOLERANCES
from thermovision.study.cell import Panel

_UNSTATED = 0.05  # half-width of an emissivity that nobody measured
_UNEVEN = 0.2  # K, half-width: an unlit panel is never quite at one temperature
_LEAST_WARMTH = 10.0  # K of the unlit panel over the room


@dataclass(frozen=True, eq=False)
class Correction:
    measurement: Measurement  # with true mean temperatures
    emissivities: Mapping[str, float]  # by film, where known
    uncertainties: Mapping[str, float]  # K, standard: what its emissivity leaves to each film
    warnings: tuple[Diagnostic, ...]


def correct_emissivity(
    panel: Panel,
    radiometry: Radiometry | None,
    lit: Measurement,
    unlit: Measurement | None,
    films: Mapping[str, list[str]],
) -> Correction:
    """The regions of `films`, each at the emissivity that `unlit` shows or that `panel` gives."""
    in_file = radiometry or Radiometry()
    room = in_file.reflected_temperature
    room = panel.room_temperature if room is None else room
    own = {region.name: region.emissivity for region in panel.regions}
    columns, emissivities, uncertainties, unstated = dict(lit.columns), {}, {}, []

    def excess(celsius: Floats | float) -> Floats:
        return band_signal(np.asarray(celsius)) - band_signal(np.asarray(room))

    for film, regions in films.items():
        setting = np.array(
            [own[n] or in_file.emissivity or panel.camera_emissivity for n in regions]
        )
        emissivity, tolerance = setting, OPTICAL_TOLERANCES["emissivity"]
        if unlit:
            warm = _unlit_temperature(panel, room)
            emissivity = setting * excess(_means(unlit, regions)) / excess(warm)
            tolerance = _UNEVEN / (warm - room)
            _check_found(emissivity, film, panel)
        elif film in panel.emissivities:
            emissivity = np.full(len(regions), panel.emissivities[film])
        elif not all(own[name] for name in regions):
            tolerance = _UNSTATED
            unstated.append(film)
        emitted = setting * excess(_means(lit, regions))
        true, cooler = (
            band_temperature(emitted / each + band_signal(np.asarray(room)))
            for each in (emissivity, emissivity + tolerance)
        )
        columns |= {f"{name}.mean": true[index, None] for index, name in enumerate(regions)}
        uncertainties[film] = float(np.abs(true - cooler).mean()) / RECTANGULAR
        if film not in unstated:
            emissivities[film] = float(emissivity.mean())
    warnings = _unstated_warnings(unstated, uncertainties)
    return Correction(replace(lit, columns=columns), emissivities, uncertainties, warnings)


def _means(measurement: Measurement, regions: list[str]) -> Floats:
    return np.array([measurement.series(name).values[0] for name in regions])


def _unlit_temperature(panel: Panel, room: float) -> float:
    assert panel.unlit
    warm = panel.unlit.temperature
    if warm is None or warm < room + _LEAST_WARMTH:
        raise InputError(
            panel.unlit.path,
            f"Emissivities show only at a known temperature, {_LEAST_WARMTH:g} K or more above "
            f"the room's {room:g} °C.",
            "Warm the unlit panel evenly, and give its temperature.",
        )
    return warm


def _check_found(emissivity: Floats, film: str, panel: Panel) -> None:
    assert panel.unlit
    if not np.all((emissivity > 0.05) & (emissivity < 1.1)):
        cause = f'It gives "{film}" no possible emissivity.'
        remedy = "Check its temperature and scale, and that it is taken from the same place."
        raise InputError(panel.unlit.path, cause, remedy)


def _unstated_warnings(films: list[str], sizes: Mapping[str, float]) -> tuple[Diagnostic, ...]:
    if not films:
        return ()
    effect = RECTANGULAR * max(sizes[film] for film in films)
    text = (
        f"No emissivity is known for {', '.join(films)}. One picture cannot tell emissivity from "
        f"temperature: a difference of {_UNSTATED:g} looks like {effect:.1f} K. Give each film's "
        "emissivity, or add a picture of the unlit panel at a known warm temperature."
    )
    return (Diagnostic(text, "no_emissivity", setting="panel.emissivities"),)
