"""Simulated experiments, as a lab's camera and logger would have written them."""

from thermovision.study.example.films import write_example
from thermovision.study.example.rig import Campaign

__all__ = ["Campaign", "write_example"]
