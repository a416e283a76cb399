"""Simulated experiments, as a lab's camera and logger would have written them."""

from collections.abc import Callable, Mapping
from pathlib import Path

from thermovision.study.example.collector import write_collector_example
from thermovision.study.example.films import write_example
from thermovision.study.example.flash import write_curve_example
from thermovision.study.example.laminate import write_recording_example
from thermovision.study.example.rig import Campaign

# By job. Each takes a folder and perhaps `progress=`, and returns the path of its study.
EXAMPLES: Mapping[str, Callable[..., Path]] = {
    "films": write_example,
    "recording": write_recording_example,
    "curve": write_curve_example,
    "collector": write_collector_example,
}

__all__ = ["EXAMPLES", "Campaign", "write_example"]
