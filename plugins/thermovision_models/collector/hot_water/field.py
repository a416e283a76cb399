"""Collectors as tables over their liquid's temperature, so that a system's steps are quick."""

from dataclasses import dataclass

import numpy as np

from thermovision import Floats
from thermovision_models.collector import balance
from thermovision_models.collector.conditions import Exposure
from thermovision_models.collector.design import Design

ABOVE_AIR = np.array([-40.0, -15, 0, 10, 20, 30, 42, 55, 70, 90, 115, 150, 200])  # K


@dataclass(frozen=True, eq=False)
class Field:
    """The tables have a row for each time, and a column for each of `ABOVE_AIR`."""

    area: float  # m²
    capacity: float  # J/(m²·K)
    gain: Floats  # W to the liquid, falling with its mean temperature
    electricity: Floats  # W


def hybrid_field(design: Design, exposure: Exposure, flow: float, capacity: float) -> Field:
    """`flow` is in kg/(s·m²)."""
    grid = exposure.where(np.repeat(np.arange(len(exposure.wind))[:, None], len(ABOVE_AIR), axis=1))
    mean = grid.air_temperature + ABOVE_AIR
    found = balance.held_at(design, grid, np.array(flow * design.total_area), mean)
    usual = (slice(None), np.searchsorted(ABOVE_AIR, 30))
    temperatures = balance.Temperatures(*(each[usual] for each in found.temperatures))
    balance.warn_of_ranges(design, exposure, temperatures)
    return Field(design.total_area, capacity, found.gain, found.electricity)
