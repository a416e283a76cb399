"""What a film's resistance means for the solar cell behind it."""

from dataclasses import dataclass, replace

from thermovision.core.quantity import Quantity
from thermovision.pipeline.estimates import Estimate, Number
from thermovision.study.cell import Cell

_RATED_TEMPERATURE = 25.0


@dataclass(frozen=True)
class CellEffect:
    temperature: Quantity
    warming: Quantity  # over the same cell with no film
    power_loss: Quantity  # electrical, against that cell
    relative_loss: Quantity


def cell_effect(cell: Cell, resistance: Estimate) -> CellEffect:
    bare, filmed = _temperature(cell, 0.0), _temperature(cell, resistance.number)
    loss = _electricity(cell, bare) - _electricity(cell, filmed)

    def quantity(number: Number, unit: str) -> Quantity:
        return replace(resistance, number=number, unit=unit).quantity()

    return CellEffect(
        quantity(filmed, "°C"),
        quantity(filmed - bare, "K"),
        quantity(loss, "W/m²"),
        quantity(100 * loss / _electricity(cell, bare), "%"),
    )


def _electricity(cell: Cell, temperature: Number) -> Number:
    derating = cell.temperature_coefficient * (temperature - _RATED_TEMPERATURE)
    return cell.irradiance * cell.efficiency * (1 - derating)


def _temperature(cell: Cell, resistance: Number) -> Number:
    """Sunlight that is absorbed and not converted leaves through both faces, film and air."""
    conductance = 2 / (resistance + 1 / cell.surface_loss)
    heat = cell.absorptance * cell.irradiance - _electricity(cell, cell.air_temperature)
    feedback = cell.irradiance * cell.efficiency * cell.temperature_coefficient
    return cell.air_temperature + heat / (conductance - feedback)
