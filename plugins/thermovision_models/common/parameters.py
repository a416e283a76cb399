"""The parameters, inputs and derived quantities that many models have."""

import math
from dataclasses import replace

from thermovision import Derived, InputError, Parameter, Signal, Tolerance, Values

ANY_SIGN = (-math.inf, math.inf)

# Typical tolerances of a value that is given and not fitted.
SIZE_ERROR = (Tolerance("specimen", relative=0.01),)  # by callipers
PLACE_ERROR = (Tolerance("mounting", relative=0.02),)
HANDBOOK_ERROR = (Tolerance(relative=0.05),)
JOINT_ERROR = (Tolerance("mounting", relative=0.5),)
LOSS_ERROR = (Tolerance("run", relative=0.2),)

CONDUCTIVITY = Parameter(
    "conductivity",
    "W/(m·K)",
    "Thermal conductivity",
    typical=0.2,
    tolerances=HANDBOOK_ERROR,
    plausible=(0.003, 3000),
    group="Material",
    label="Thermal conductivity",
)
SPECIFIC_HEAT = Parameter(
    "specific_heat",
    "J/(kg·K)",
    "Specific heat capacity",
    typical=1450.0,
    tolerances=HANDBOOK_ERROR,
    plausible=(50, 15000),
    group="Material",
    label="Specific heat capacity",
)
DENSITY = Parameter(
    "density",
    "kg/m³",
    "Density",
    typical=1180.0,
    tolerances=(Tolerance(relative=0.02),),
    plausible=(0.05, 25000),
    group="Material",
)
MATERIAL = (CONDUCTIVITY, SPECIFIC_HEAT, DENSITY)

# Some methods give one of these directly, with no conductivity or heat capacity.
OWN_DIFFUSIVITY = Parameter(
    "diffusivity",
    "m²/s",
    "Thermal diffusivity",
    typical=1e-6,
    plausible=(1e-9, 1e-2),
    group="Material",
    label="Thermal diffusivity",
)
EFFUSIVITY = Parameter(
    "effusivity",
    "W·√s/(m²·K)",
    "Thermal effusivity, √(λρc)",
    typical=570.0,
    group="Material",
    label="Thermal effusivity",
)

DISTANCE = Parameter(
    "distance",
    "m",
    "From the heater to the sensor",
    typical=6e-3,
    tolerances=PLACE_ERROR,
    group="Sensor",
    label="Sensor distance",
)

START = Parameter(
    "start",
    "s",
    "When the heater comes on",
    0.0,
    bounds=ANY_SIGN,
    group="Heater",
    label="Start time",
    shared_by="run",
)
DURATION = Parameter(
    "duration",
    "s",
    "How long the heater stays on",
    math.inf,
    endless=True,
    group="Heater",
    label="Heating time",
)
PULSE_DURATION = replace(DURATION, default=None, typical=10.0, replaced_by="heater")
DURATIONS = {"pulse": PULSE_DURATION, "step": DURATION}

HEATER = Signal(
    "heater",
    "",
    "Logged power as a fraction of power, held until the next row; replaces start and duration",
    optional=True,
)

_TYPICAL_POWERS = {"W/m²": 500.0, "W/m": 5.0, "W": 0.1}


def power(unit: str) -> Parameter:
    """The heater's power in "W/m²", "W/m" or "W", by the shape of the source."""
    typical = _TYPICAL_POWERS[unit]
    return Parameter(
        "power",
        unit,
        "Power of the heater",
        typical=typical,
        tolerances=(Tolerance("mounting", relative=0.02),),
        group="Heater",
        label="Heater power",
    )


def optional(parameter: Parameter, use: str) -> Parameter:
    """The same for a model that can do without it."""
    return replace(parameter, help=f"{parameter.help}, {use}; 0 if not known", default=0.0)


def heat_capacity(values: Values) -> float:
    """Per volume, J/(m³·K)."""
    return values["density"] * values["specific_heat"]


def diffusivity(values: Values) -> float:
    return values["conductivity"] / heat_capacity(values)


DIFFUSIVITY = Derived("diffusivity", "m²/s", "Thermal diffusivity", diffusivity)


def require_positive(values: Values, *names: str) -> None:
    for name in names:
        if not values[name] > 0:
            raise InputError(
                None, f"The model has no meaning with {name} {values[name]:g}.", "Set it above 0."
            )
