"""What a film's resistance, absorptance and emissivity mean for the solar cell behind it."""

from dataclasses import dataclass, replace

from scipy.constants import Stefan_Boltzmann

from thermovision.core.arrays import ZERO_CELSIUS
from thermovision.core.quantity import Quantity
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.pipeline.estimates import Estimate, Number, error
from thermovision.study.cell import Cell
from thermovision.study.document import Film

OPTICAL_TOLERANCES = {"absorptance": 0.01, "emissivity": 0.02}  # half-widths of measured values
_RATED_TEMPERATURE = 25.0


@dataclass(frozen=True)
class CellEffect:
    temperature: Quantity
    warming: Quantity  # over the same cell with no film
    power_loss: Quantity  # electrical, against that cell
    relative_loss: Quantity


def cell_effect(
    cell: Cell, resistance: Estimate, film: Film | None = None, *, exact: bool = False
) -> CellEffect:
    """The cell behind the film, against a bare one. What `film` does not give is the cell's own."""
    optics = {name: getattr(cell, name) for name in OPTICAL_TOLERANCES}
    bare = _temperature(cell, 0.0, **optics)
    for name, tolerance in OPTICAL_TOLERANCES.items():
        if given := getattr(film, name, None):
            optics[name] = given + (not exact) * tolerance / RECTANGULAR * error(name)
    filmed = _temperature(cell, resistance.number, **optics)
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


def _temperature(cell: Cell, resistance: Number, absorptance: Number, emissivity: Number) -> Number:
    """Sunlight that is absorbed and not converted leaves through both faces, film and air."""
    heat = absorptance * cell.irradiance - _electricity(cell, cell.air_temperature)
    feedback = cell.irradiance * cell.efficiency * cell.temperature_coefficient
    air, rise = cell.air_temperature + ZERO_CELSIUS, 0.0
    for _ in range(4):  # the radiation depends on the rise, but only weakly
        radiation = Stefan_Boltzmann * ((air + rise) ** 2 + air**2) * (2 * air + rise)
        loss = cell.surface_loss + (emissivity - cell.emissivity) * radiation
        rise = heat / (2 / (resistance + 1 / loss) - feedback)
    return cell.air_temperature + rise
