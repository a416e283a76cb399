"""The whole rig: thermostat, backing, heater, film, block and cover."""

import math
import warnings

from thermovision import Case, Derived, Floats, InputError, Values
from thermovision_models.common.experiments import HEATER_AND_SENSOR
from thermovision_models.common.laplace import Complexes, step_response
from thermovision_models.common.parameters import DIFFUSIVITY, DURATIONS, require_positive
from thermovision_models.common.radial import guess_with_loss
from thermovision_models.common.shares import heat_shares
from thermovision_models.common.transient import transient
from thermovision_models.stack.parameters import BLOCK, FILM, HEATER, JOINT_ERRORS, SENSOR
from thermovision_models.stack.solution import lost, rise

_DESCRIPTION = """\
From the bottom: a thermostat, backing, the heater, a film on the sensor's side or on both, \
distance, the sensor's plane, and cover (0 for a free face). Backing, distance and cover are of \
one material. The mantle and the top lose heat by surface_loss. The heater may store heat and \
conduct sideways, as a laminated cell does, and each face of heater and film may have a joint.
Solved by thermal quadrupoles for each radial mode, with the film's own modes coupled to the \
block's, and a numerical Laplace inversion. The rig is that of Hřebenová (2010)."""

_BARE = {p.name: p.default for p in (*FILM, *HEATER, *JOINT_ERRORS) if p.default is not None}


def _with_resistance(values: Values) -> Values:
    """The same with the film's conductivity, if that was given, turned into its resistance."""
    if not values["film_conductivity"]:
        return values
    require_positive(values, "film_thickness")
    if values["film_resistance"]:
        cause = "The film has both a film_resistance and a film_conductivity."
        raise InputError(None, cause, "Give or fit only one of them.")
    return {**values, "film_resistance": _film_resistance(values)}


def _response(time: Floats, values: Values) -> Floats:
    return step_response(lambda p: _transfer(p, values), time)


def _transfer(p: Complexes, values: Values) -> Complexes:
    require_positive(values, "backing")
    if values["film_sides"] not in (1, 2):
        raise InputError(None, "A heater has two sides.", "Set film_sides to 1 or 2.")
    if values["film_thickness"] and not (values["film_resistance"] or values["film_conductivity"]):
        warnings.warn(
            "The film has no resistance, so it conducts like a metal. Unless it is one, give or "
            "fit its film_resistance or film_conductivity.",
            stacklevel=1,
        )
    return rise(p, _with_resistance(values))


def _guess(case: Case) -> Values:
    """The block's from the bare stack; film and heater each start as a thin slice of the block."""
    found = {}
    if not case.free or set(case.free) - set(_BARE):
        found = guess_with_loss(case, lambda time, values: _response(time, {**values, **_BARE}))
    block = {**found, **case.values}
    thin = block.get("film_thickness") or (block["distance"] or block["radius"]) / 20
    capacity, resistance = block["density"] * block["specific_heat"], thin / block["conductivity"]
    return found | {
        "film_thickness": thin,
        "film_resistance": resistance,
        "film_conductivity": block["conductivity"],
        "film_heat_capacity": capacity,
        "heater_capacity": capacity * thin / 2,
        "heater_conductance": block["conductivity"] * thin,
        "contact_resistance": resistance / 2,
    }


def _film_resistance(values: Values) -> float:
    return values["film_thickness"] / (values["film_conductivity"] or math.nan)


def _film_conductivity(values: Values) -> float:
    thickness, resistance = values["film_thickness"], values["film_resistance"]
    return thickness / resistance if thickness and resistance else math.nan


MODELS = [
    transient(
        f"{kind}.stack",
        "in the whole rig: thermostat, backing, heater, film, block and cover",
        _response,
        [*BLOCK, *SENSOR, *FILM, *HEATER, *JOINT_ERRORS],
        transfer=_transfer,
        title="Layered stack",
        experiment=HEATER_AND_SENSOR,
        unknowns=("conductivity", "specific_heat", "surface_loss"),
        guess=_guess,
        derived=[
            DIFFUSIVITY,
            Derived("film_conductivity", "W/(m·K)", "Conductivity of the film", _film_conductivity),
            Derived("film_resistance", "m²·K/W", "If its conductivity is given", _film_resistance),
        ],
        analyses=[heat_shares(lambda p, values: lost(p, _with_resistance(values)))],
        description=_DESCRIPTION,
    )
    for kind in DURATIONS
]
