"""The maps that a run asks for."""

from thermovision.core.diagnostics import about
from thermovision.core.progress import Progress
from thermovision.maps.contract import MapMethod, MapResult
from thermovision.maps.mapping import find_method, map_sequence
from thermovision.pipeline.cache import Cache
from thermovision.pipeline.camera import open_recording
from thermovision.pipeline.faults import Faults
from thermovision.readers.settings import CameraSettings
from thermovision.study.camera import Camera, MapRequest
from thermovision.study.document import only

RunMaps = tuple[tuple[MapMethod, MapResult], ...]


def map_run(camera: Camera, cache: Cache, progress: Progress) -> tuple[RunMaps, Faults]:
    """Each map that can be made. One that cannot is a warning."""
    maps, faults = [], Faults()
    for request in camera.maps if camera.has_frames else ():
        with faults.attempt(f"Map {request.method}", essential=False):
            method = find_method(request.method)
            result = make_map(camera, request, cache, progress)
            maps.append((method, result))
            faults.warnings += about(method.title, result.warnings)
    return tuple(maps), faults


def make_map(camera: Camera, request: MapRequest, cache: Cache, progress: Progress) -> MapResult:
    method = find_method(request.method)
    return cache.get(
        ("map", camera.path, only(camera, CameraSettings), request),
        lambda: map_sequence(open_recording(camera), method, request.values, progress),
    )
