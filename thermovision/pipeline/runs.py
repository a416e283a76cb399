"""One run, from its files to its fits. What cannot be done is named, and the rest goes on."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from thermovision.core.arrays import Image
from thermovision.core.diagnostics import Diagnostic, about, gravest_first
from thermovision.core.errors import InputError
from thermovision.core.progress import SILENT, Progress
from thermovision.core.series import Series
from thermovision.measure.agreement import Agreement
from thermovision.measure.alignment import Alignment
from thermovision.modelling.fitting import Fit
from thermovision.modelling.misfit import MISFIT
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import CameraResult, read_camera
from thermovision.pipeline.contact import ContactResult, read_contact
from thermovision.pipeline.contact_calibration import calibrated_to_contact
from thermovision.pipeline.diffusivity_map import diffusivity_map
from thermovision.pipeline.faults import Faults
from thermovision.pipeline.fits import RunFits, fit_run, main_fit
from thermovision.pipeline.maps import RunMaps, map_run
from thermovision.pipeline.overlay import Overlay, overlay_sensors, with_contact_gain
from thermovision.pipeline.problems import FIT_NAMES, Problem
from thermovision.study.camera import Camera
from thermovision.study.document import Setup


@dataclass(frozen=True, eq=False)
class RunResult:
    setup: Setup = field(repr=False)
    camera: CameraResult | None = field(repr=False)
    contact: ContactResult | None = field(repr=False)
    alignment: Alignment | None
    agreements: tuple[Agreement, ...]  # the main pair first
    problems: Mapping[str, Problem] = field(repr=False)
    fits: Mapping[str, Fit] = field(repr=False)  # apparent, by the keys of FIT_NAMES
    warnings: tuple[Diagnostic, ...]
    errors: tuple[InputError, ...]
    camera_settings: Camera = field(repr=False)  # the setup's, with what the contact sensor added
    maps: RunMaps = field(repr=False)
    film_fits: Mapping[str, Fit] = field(default_factory=dict, repr=False)  # by sensor

    @property
    def main_fit(self) -> Fit | None:
        return main_fit(self.fits)

    def diffusivity(self) -> Image | None:
        """The apparent diffusivity at every pixel in m²/s, if the camera's fit gives one."""
        fit = self.fits.get("camera")
        if self.camera and fit and not fit.field:
            with suppress(InputError):  # the model may not hold far from its fitted values
                return diffusivity_map(self.camera, self.problems["camera"], fit, self.alignment)
        return None

    def camera_series(self, region: str | None = None, statistic: str = "mean") -> Series | None:
        """A region's series (the main one's by default), on the logger's clock if aligned."""
        if not self.camera:
            return None
        region = region or self.camera.main_region(self.setup.camera)
        series = self.camera.measurement.series(region, statistic)
        return self.alignment.moved(series) if self.alignment else series

    def with_film_fits(self, fits: Mapping[str, Fit]) -> "RunResult":
        """A copy in which `fits` judge the misfit: the apparent fits lack the film by design."""
        kept = [each for each in self.warnings if not (fits and each.code == MISFIT)]
        for sensor, fit in fits.items():
            kept += about(f"{FIT_NAMES[sensor]} with the film", fit.warnings)
        return replace(self, film_fits=fits, warnings=gravest_first(kept))

    def with_warnings(self, *warnings: str) -> "RunResult":
        return replace(self, warnings=gravest_first((*self.warnings, *warnings)))


def evaluate_run(setup: Setup, cache: Cache, progress: Progress = SILENT) -> RunResult:
    """All that one run gives by itself. A bad file or setting is among its `errors`."""
    progress.update(0, f"Reading {setup.title}")
    contact, settings, camera, reading = _read(setup, cache, progress.part(0, 0.6))
    overlay = overlay_sensors(setup.camera, camera, contact, cache) if camera else Overlay()
    fitted, scaled = RunFits(), camera
    if camera and setup.camera.gain_from_contact:
        scaled, note = with_contact_gain(camera, overlay)
        reading.warnings.append(note)
    if setup.model.name:
        fitted = fit_run(setup, contact, scaled, overlay.alignment, cache, progress.part(0.6, 1))
    maps, mapping = map_run(settings, cache, progress.part(1, 1)) if camera else ((), Faults())
    stages = reading, overlay.faults, fitted.faults, mapping
    return RunResult(
        setup,
        camera,
        contact,
        overlay.alignment,
        overlay.agreements,
        fitted.problems,
        fitted.fits,
        warnings=gravest_first(each for stage in stages for each in stage.warnings),
        errors=tuple({str(each): each for stage in stages for each in stage.errors}.values()),
        camera_settings=settings,
        maps=maps,
    )


def _read(
    setup: Setup, cache: Cache, progress: Progress
) -> tuple[ContactResult | None, Camera, CameraResult | None, Faults]:
    contact, settings, camera, faults = None, setup.camera, None, Faults()
    if not setup.camera.path and not setup.contact.path:
        text = "It has neither thermographs nor a log."
        faults.warnings.append(Diagnostic(text, "no_files", setting="camera.path"))
    if setup.contact.path:
        with faults.attempt():
            contact = read_contact(setup.contact, cache, progress.part(0, 0.1))
            faults.warnings += contact.warnings
    if setup.camera.path:
        with faults.attempt():
            settings = calibrated_to_contact(setup.camera, contact, cache, progress.part(0.1, 1))
            found = read_camera(settings, cache, progress.part(0.1, 1))
            found.main_region(setup.camera)  # raises if the study names one that is not there
            camera = found
            faults.warnings += camera.warnings
    return contact, settings, camera, faults
