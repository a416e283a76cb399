"""The functions of the public API. Import them from `thermovision`.

Keywords are the study file's keys. A doubtful result carries its `warnings`, and also raises them
as `DataWarning`s, so that a notebook shows them.
"""

import warnings
from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from thermovision.calibration import sensors
from thermovision.core.errors import DataWarning
from thermovision.core.findings import Findings
from thermovision.core.quantity import Quantity
from thermovision.core.sequence import Sequence
from thermovision.core.series import Log, Series
from thermovision.maps import mapping
from thermovision.maps.contract import MapMethod, MapResult
from thermovision.measure import emissivity
from thermovision.measure.measurement import Measurement
from thermovision.measure.measuring import measure
from thermovision.measure.regions import parse_region
from thermovision.measure.settings import MeasureSettings
from thermovision.modelling import analysis, fitting, registry, simulation
from thermovision.modelling.contract import Model, Values
from thermovision.modelling.fitting import Curve, Fit
from thermovision.modelling.settings import FitSettings
from thermovision.readers import sequences
from thermovision.readers.logs import reading
from thermovision.readers.preparation.settings import PreparedLogSettings
from thermovision.readers.preparation.steps import prepare
from thermovision.readers.settings import CameraSettings

if TYPE_CHECKING:
    from thermovision.report.export import Report

File = str | PathLike[str]


def open_sequence(path: File | Iterable[File], **camera: Any) -> Sequence:
    """Thermographs as frames of °C, which are read when asked for.

    Parameters
    ----------
    path
        A file, a folder of frames, or several files.
    **camera
        Keys of a study's ``[camera]``, such as ``scale=(22, 28)``, ``interval=5`` or
        ``emissivity=0.9``. A radiometric file needs none.
    """
    paths = [Path(path)] if isinstance(path, str | PathLike) else [Path(each) for each in path]
    sequence = sequences.open_sequence(paths, CameraSettings.parse(camera))
    _warn(sequence.warnings)
    return sequence


def measure_sequence(
    sequence: Sequence,
    regions: Mapping[str, str] | None = None,
    *,
    fractal: bool | float | Mapping[str, Any] = False,
    follow: Collection[str] = (),
    **settings: Any,
) -> Measurement:
    """Each region's mean, minimum and maximum (°C) and other statistics, in each frame.

    Parameters
    ----------
    sequence
        From `open_sequence`.
    regions
        Shapes by name, such as ``{"centre": "circle:140,120,14"}``. The whole frame if left out.
    fractal
        True to count boxes from Otsu's threshold, a threshold in °C, or the fractal settings.
    follow
        The names of the regions that follow a moving target.
    **settings
        ``background``, ``baseline_frame``, ``median``, ``pixel_size``, ``registration`` or
        ``relative_to``, as in a study's ``[camera]``.
    """
    settings["regions"] = [parse_region(f"{n}={shape}") for n, shape in (regions or {}).items()]
    if isinstance(fractal, Mapping):
        settings["fractal"] = fractal
    elif fractal is not False:
        settings["fractal"] = {} if fractal is True else {"threshold": fractal}
    measurement = measure(sequence, MeasureSettings.parse(settings).following(follow))
    _warn(measurement.warnings)
    return measurement


def map_sequence(
    sequence: Sequence, method: str | MapMethod, values: Values | None = None
) -> MapResult:
    """A property of every pixel's history, as maps by name.

    Parameters
    ----------
    sequence
        From `open_sequence`.
    method
        "lock_in", "phase", "tsr", "pca", "thickness", "peak", or a plugin's.
    values
        The method's parameters, such as ``{"frequency": 0.2}``.
    """
    chosen = mapping.find_method(method) if isinstance(method, str) else method
    result = mapping.map_sequence(sequence, chosen, values or {})
    _warn(result.warnings)
    return result


def find_emissivity(
    sequence: Sequence, region: str, temperature: float, frame: int = 0
) -> Quantity:
    """The emissivity at which a region of a radiometric recording reads a known temperature.

    Parameters
    ----------
    sequence
        From `open_sequence`.
    region
        A shape, such as ``"circle:140,120,14"``.
    temperature
        The region's true temperature in °C.
    frame
        The one in which it has that temperature, counted from 0.
    """
    found = emissivity.find_emissivity(
        sequence, parse_region(f"region={region}"), temperature, frame
    )
    _warn(found.warnings)
    return found.quantities["emissivity"]


def read_log(path: File, **settings: Any) -> Log:
    """A logger's file as channels in SI units and °C, such as ``log["Ut"]``.

    Parameters
    ----------
    path
        A text table, a workbook or a LabVIEW file.
    **settings
        Keys of a study's ``[contact]`` that settle or prepare the log, such as ``time=1``,
        ``sheet=2`` or ``average=10``.
    """
    given = PreparedLogSettings.parse(settings)
    log = prepare(reading.read_log(Path(path), given), given)
    _warn(log.warnings)
    return log


def to_temperature(log: Log, channel: str | int, **sensor: Any) -> Series:
    """A contact sensor's channel in °C.

    Parameters
    ----------
    log
        From `read_log`.
    channel
        Its name, or its column number from 1.
    **sensor
        What the channel holds, such as ``sensor="K", cold_junction=23``.
    """
    series, found = sensors.to_temperature(log, channel, sensors.SensorSettings.parse(sensor))
    _warn(found)
    return series


def models() -> dict[str, Model]:
    """The installed models, by name."""
    found = registry.models()
    _warn(f"The plugin {origin} is broken: {error}" for origin, error in found.broken.items())
    return dict(found.loaded)


def simulate(
    model: str | Model,
    time: ArrayLike,
    values: Values | None = None,
    *,
    inputs: Mapping[str, Series] | None = None,
) -> dict[str, Series]:
    """The model's outputs by name, such as ``rise`` in K.

    Parameters
    ----------
    model
        A name from `models`, or a `Model`.
    time
        In s.
    values
        Its parameters, in SI units or as text with a unit, such as ``"6.1 mm"``.
    inputs
        The series that drive it, by name.
    """
    found = simulation.simulate(_model(model), time, values or {}, inputs or {})
    _warn(found.warnings)
    return found.outputs


def fit(
    model: str | Model,
    curves: Series | Curve | Iterable[Series | Curve],
    values: Values | None = None,
    **settings: Any,
) -> Fit:
    """The model's unknowns with their standard uncertainties, in SI units.

    Parameters
    ----------
    model
        A name from `models`, or a `Model`.
    curves
        One measured curve, or several that are fitted together.
    values
        The known parameters, in SI units or as text with a unit, such as ``"6.1 mm"``.
    **settings
        Keys of a study's ``[model]``, such as ``free``, ``window``, ``tolerances`` or ``assume``.
    """
    every = [curves] if isinstance(curves, Series | Curve) else curves
    measured = [each if isinstance(each, Curve) else Curve(each) for each in every]
    chosen = FitSettings.parse({"values": values or {}, **settings})
    found = fitting.fit(_model(model), measured, chosen)
    _warn(found.warnings)
    return found


def fit_field(
    model: str | Model,
    sequence: Sequence,
    values: Values | None = None,
    *,
    pixel_size: float | str | tuple[float, float],
    inputs: Mapping[str, Series] | None = None,
    offset: float = 0.0,
    region: str | None = None,
    **settings: Any,
) -> Fit:
    """The model's unknowns from every pixel, or block of pixels, each at its own place.

    The result's `field` has the `measured`, `fitted` and `residual` pictures, in K.

    Parameters
    ----------
    model
        One that gives a whole picture, such as ``"step.plate"``.
    sequence
        From `open_sequence`. The picture's centre is the specimen's.
    values
        The known parameters, in SI units.
    pixel_size
        On the specimen, in m; as (x, y) if the pixels are not square.
    inputs
        Logged series, such as ``{"heater_temperature": log["Th"]}``.
    offset
        The time of the first frame on the clock of `inputs` and of `start`, in s.
    region
        The only pixels to fit, such as ``"rect:10,10,200,150"``.
    **settings
        As for `fit`.
    """
    from thermovision.pipeline.field import sequence_blocks

    chosen = FitSettings.parse({"values": values or {}, **settings})
    blocks, of_frames = sequence_blocks(sequence, pixel_size, region, offset)
    found = fitting.fit(_model(model), [Curve.of_field(blocks, {}, inputs or {})], chosen)
    _warn((*of_frames, *found.warnings))
    return found


def analyse(
    model: str | Model,
    name: str,
    values: Values | None = None,
    *,
    curve: Series | None = None,
    inputs: Mapping[str, Series] | None = None,
) -> Findings:
    """What one of the model's analyses finds, such as the peak method or a yearly yield.

    Parameters
    ----------
    model
        A name from `models`, or a `Model`.
    name
        The analysis, as ``thermovision models MODEL`` lists it.
    values
        The model's and the analysis's parameters.
    curve, inputs
        The measured curve and the series that drove it, where the analysis needs them.
    """
    findings = analysis.analyse(_model(model), name, values or {}, curve, inputs or {})
    _warn(findings.warnings)
    return findings


def run_study(path: File) -> "Report":
    """A study's results. A run that cannot be read is named in `errors` and left out.

    Parameters
    ----------
    path
        The study's .toml file, or the folder that holds its ``study.toml``.
    """
    from thermovision.pipeline.results import run_file
    from thermovision.report.export import Report

    report = Report(run_file(Path(path)))
    _warn([*report.errors, *report.warnings])
    return report


def plan(
    path: File | None = None, values: Mapping[str, Any] | None = None, **conditions: Any
) -> Findings:
    """The interval that a planned film comparison would give, and what would narrow it.

    Parameters
    ----------
    path
        A study with the rig and the films. It needs no runs. With none, a typical film on
        plastic discs.
    values
        The model's values, over those of the study.
    **conditions
        ``runs``, ``length`` (s), ``interval`` (s), ``noise`` (K), ``rise`` (K), ``air`` ("open"
        or "closed"), ``rested``, ``remount`` and ``heater_temperature``.
    """
    from thermovision.pipeline.planning import plan_file

    return plan_file(Path(path) if path else None, values or {}, conditions)


def _model(model: str | Model) -> Model:
    return registry.find_model(model) if isinstance(model, str) else model


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=3)
