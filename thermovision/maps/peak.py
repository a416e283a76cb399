"""The peak and half-rise maps that every run has, offered as a method like the others."""

from thermovision.maps.contract import Map, MapMethod, MapResult
from thermovision.maps.histories import Histories
from thermovision.measure.measuring import measure


def _peak(histories: Histories) -> MapResult:
    found = measure(histories.sequence, progress=histories.progress, maps=True).maps
    assert found
    return MapResult(
        {
            "peak_rise": Map("Peak rise", "K", found.peak_rise),
            "peak_time": Map("Time of the peak", "s", found.peak_time),
            "half_time": Map("Time of half the rise", "s", found.half_time),
        }
    )


MAPS = [
    MapMethod("peak", "Peak and half-rise time", "How far and how soon each pixel warms.", _peak)
]
