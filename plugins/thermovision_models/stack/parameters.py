"""The stack's parameters, with what is usual on a real rig and how far that is typically off.

The sizes are reasoned from handbook values for a foil heater between plastic discs, joined with
paste and read by a fine thermocouple. They are not measured.
"""

from dataclasses import replace

from thermovision import Parameter, Tolerance
from thermovision_models.common.parameters import ANY_SIGN, DISTANCE, power
from thermovision_models.common.radial import RADIUS, SENSOR_PLACE, SURFACE_LOSS

_OFF_AXIS, _SENSOR_WIDTH = SENSOR_PLACE

BLOCK = (
    replace(RADIUS, tolerances=[Tolerance(relative=0.005)]),
    replace(
        SURFACE_LOSS,
        tolerances=[Tolerance("specimen", relative=0.05), Tolerance("run", relative=0.1)],
    ),
    Parameter(
        "backing",
        "m",
        "From the thermostat to the heater",
        typical=0.015,
        endless=True,
        group="Geometry",
        label="Backing thickness",
        tolerances=[Tolerance(relative=0.01)],
    ),
    Parameter(
        "cover",
        "m",
        "From the sensor to the top face; 0 on a free face",
        0.0,
        endless=True,
        group="Geometry",
        label="Cover thickness",
        tolerances=[Tolerance(relative=0.01)],
    ),
)

SENSOR = (
    replace(
        DISTANCE,
        tolerances=[
            Tolerance(absolute=1e-4),
            Tolerance(
                "specimen",
                absolute=3.5e-5,  # between one disc for all, and discs cut to 0.05 mm
                remedy="Measure each specimen's disc to 0.01 mm, or use one disc for all",
            ),
        ],
    ),
    replace(
        _OFF_AXIS,
        usual=2.5e-3,
        tolerances=[Tolerance("mounting", relative=0.8, unstated=True)],
    ),
    _SENSOR_WIDTH,
    Parameter(
        "sensor_depth",
        "m",
        "How far the sensor is pressed in, towards the heater",
        0.0,
        group="Sensor",
        label="Sensor depth",
        usual=1e-4,
        tolerances=[
            Tolerance(relative=0.7, unstated=True),
            Tolerance("mounting", relative=0.75, remedy="Fix the sensor to its disc for good"),
        ],
    ),
    Parameter(
        "sensor_lag",
        "s",
        "Time constant of the sensor",
        0.0,
        group="Sensor",
        label="Sensor lag",
        usual=1.0,
        tolerances=[Tolerance(relative=0.7, unstated=True), Tolerance("mounting", relative=0.6)],
    ),
)

FILM = tuple(
    replace(parameter, group="Film")
    for parameter in (
        Parameter(
            "film_thickness",
            "m",
            "Of one film; 0 makes it a pure resistance",
            0.0,
            plausible=(1e-6, 0.02),
            tolerances=[
                Tolerance(
                    "material",
                    relative=0.25,
                    remedy="Measure each film's thickness with a micrometer",
                )
            ],
        ),
        Parameter(
            "film_resistance",
            "m²·K/W",
            "Thickness over conductivity of one film",
            0.0,
            label="Film thermal resistance",
            shared_by="material",
            tolerances=[Tolerance("specimen", relative=0.05)],  # no sheet is evenly thick
        ),
        Parameter("film_conductivity", "W/(m·K)", "In place of film_resistance; 0 if unknown", 0.0),
        Parameter(
            "film_heat_capacity",
            "J/(m³·K)",
            "Heat capacity of the film per volume",
            0.0,
            plausible=(1e4, 5e6),
            label="Film volumetric heat capacity",
            shared_by="material",
            usual=1.8e6,
            tolerances=[
                Tolerance("material", relative=0.25, remedy="Measure each film's heat capacity"),
                Tolerance("material", relative=0.3, unstated=True),
            ],
        ),
        Parameter(
            "film_sides",
            "",
            "1: on the sensor's side of the heater; 2: both",
            1,
            bounds=(1, 2),
            label="Coated sides",
        ),
        Parameter(
            "in_plane_conductivity",
            "W/(m·K)",
            "Of the film along itself, as with a metal layer; 0 to use film_anisotropy",
            0.0,
            label="Film in-plane conductivity",
            shared_by="material",
        ),
        Parameter(
            "film_anisotropy",
            "",
            "The film's conductivity along itself over that through it; over 1 if it is stretched",
            1.0,
            label="Film anisotropy",
            shared_by="material",
            usual=1.0,
            tolerances=[Tolerance("material", relative=0.25, unstated=True)],
        ),
        Parameter(
            "outer_joint",
            "",
            "Between a film and the block, as a multiple of contact_resistance",
            0.0,
            label="Joint of film and block",
            usual=1.0,
        ),
    )
)

HEATER = tuple(
    replace(parameter, group="Heater")
    for parameter in (
        replace(power("W/m²"), tolerances=[Tolerance(relative=0.02)]),
        Parameter(
            "lead_loss",
            "",
            "The share of the power that is lost in the heater's leads",
            0.0,
            bounds=(0.0, 1.0),
            label="Power lost in the leads",
            display_unit="%",
            usual=0.02,
            tolerances=[
                Tolerance(relative=0.8, unstated=True),
                Tolerance(
                    "mounting",
                    relative=0.6,
                    remedy="Measure the voltage at the heater itself, with four wires",
                ),
            ],
        ),
        Parameter(
            "heater_capacity",
            "J/(m²·K)",
            "Heat capacity of the heater per area",
            0.0,
            label="Heater heat capacity",
            usual=280.0,
            tolerances=[Tolerance(relative=0.15), Tolerance(relative=1.0, unstated=True)],
        ),
        Parameter(
            "heater_conductance",
            "W/K",
            "The heater's sideways conductivity times its thickness",
            0.0,
            label="Heater sideways conductance",
            usual=3e-4,  # a foil that is cut into a meander
            tolerances=[Tolerance(relative=0.25), Tolerance(relative=2.5, unstated=True)],
        ),
        Parameter(
            "heater_sensor_lag",
            "s",
            "Time constant of the sensor that reads the heater's own temperature",
            0.0,
            label="Heater sensor lag",
            usual=0.05,  # a heater that is its own thermometer has none; a glued sensor has more
            tolerances=[
                Tolerance(absolute=0.8, unstated=True),
                Tolerance("mounting", relative=0.6),
            ],
        ),
        Parameter(
            "contact_resistance",
            "m²·K/W",
            "At each face of the heater",
            0.0,
            label="Joint resistance",
            usual=1e-4,  # with paste; a dry joint has four times that
            tolerances=[Tolerance(relative=0.25), Tolerance(relative=1.0, unstated=True)],
        ),
    )
)

JOINT_ERRORS = tuple(
    Parameter(
        f"{place}_joint_error",
        "m²·K/W",
        f"By how much the joint {where} exceeds the others",
        0.0,
        bounds=ANY_SIGN,
        group="Heater",
        label=f"Joint {where}: difference from the others",
        tolerances=[Tolerance("mounting", relative=0.75, of="contact_resistance")],
    )
    for place, where in (
        ("upper", "above the heater"),
        ("lower", "below the heater"),
        ("outer", "of film and block"),
    )
)
