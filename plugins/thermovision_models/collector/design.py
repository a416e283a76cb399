"""What a glazed PV-thermal collector is made of. The defaults are Pokorný's last prototype."""

from dataclasses import dataclass, replace

from scipy.constants import atmosphere

from thermovision import InputError, Parameter, Values
from thermovision_models.collector.correlations import GAPS, WINDS
from thermovision_models.collector.declaring import build, choice, number
from thermovision_models.collector.fluids import GASES

SHARE = (0.0, 1.0)
EMISSIVITY = (0.01, 1.0)
AREA = (1e-3, 1e4)
THICKNESS = (0.0, 1.0)
LENGTH = (1e-5, 100.0)
CONDUCTIVITY = (1e-3, 2500.0)
GLYCOL = (0.0, 0.6)
TILT = (0.0, 90.0)

# The glass on the absorber (table 4.7), and the parameters that it settles.
COATED = ("absorptance", "absorber_emissivity", "cell_efficiency")
COATINGS = {
    "none": (0.92, 0.85, 0.176),
    "euroglas": (0.86, 0.30, 0.178),
    "euroglas_measured": (0.81, 0.30, 0.174),
    "planibel": (0.71, 0.15, 0.157),
}

SIZE, COVER, ABSORBER, CELLS = "Size and place", "Cover", "Absorber", "Cells"
TUBES, BOX, METHOD = "Tubes", "Back and edges", "Method"

# The source gives none; this is the sum over the prototype's inner pane, gel, metal and water.
CAPACITY = Parameter(
    "capacity",
    "J/(m²·K)",
    "On the gross area; 0 is the steady model",
    2e4,
    group=ABSORBER,
    label="Heat capacity",
)


@dataclass(frozen=True, kw_only=True)
class Design:
    collectors: float = number(
        "Number of collectors", 1, "", (1, 1e4), help="In parallel", group=SIZE
    )
    gross_area: float = number(
        "Gross area", 1.65, "m²", AREA, help="Outer area of one collector", group=SIZE
    )
    aperture_area: float = number(
        "Aperture area", 1.55, "m²", AREA, help="Area that lets the sun in", group=SIZE
    )
    edge_area: float = number("Edge area", 0.42, "m²", help="Area of the four sides", group=SIZE)
    tilt: float = number("Tilt", 45, "°", TILT, help="Angle from the horizontal", group=SIZE)

    transmittance: float = number(
        "Cover transmittance", 0.923, "", SHARE, help="For sunlight", group=COVER
    )
    b0: float = number(
        "Incidence modifier b₀", 0.1, "", SHARE, help="Of 1 − b₀·(1/cos θ − 1)", group=COVER
    )
    glass_thickness: float = number("Cover thickness", 0.004, "m", THICKNESS, group=COVER)
    glass_conductivity: float = number(
        "Glass conductivity", 0.8, "W/(m·K)", CONDUCTIVITY, help="Of both panes", group=COVER
    )
    glass_emissivity: float = number("Cover emissivity, outside", 0.85, "", EMISSIVITY, group=COVER)
    glass_inner_emissivity: float = number(
        "Cover emissivity, inside", 0.85, "", EMISSIVITY, group=COVER
    )
    gap: float = number(
        "Gap width", 0.024, "m", THICKNESS, help="From the absorber to the cover", group=COVER
    )
    gas: str = choice("Gas in the gap", GASES, group=COVER)
    gas_pressure: float = number("Gas pressure", atmosphere, "Pa", (1e3, 1e6), group=COVER)

    coating: str = choice(
        "Absorber coating",
        ("custom", *COATINGS),
        help=f"A known glass on the absorber; sets {', '.join(COATED)}",
        group=ABSORBER,
    )
    absorptance: float = number(
        "Solar absorptance", 0.86, "", SHARE, help="Of the absorber", group=ABSORBER
    )
    absorber_emissivity: float = number(
        "Absorber emissivity, front", 0.3, "", EMISSIVITY, help="Towards the cover", group=ABSORBER
    )
    absorber_back_emissivity: float = number(
        "Absorber emissivity, back",
        0.9,
        "",
        EMISSIVITY,
        help="Towards the insulation",
        group=ABSORBER,
    )
    inner_glass_thickness: float = number(
        "Inner glass thickness",
        0.004,
        "m",
        THICKNESS,
        help="Of the pane on the cells",
        group=ABSORBER,
    )
    laminate_thickness: float = number(
        "Laminate thickness", 0.005, "m", THICKNESS, help="Of the gel or EVA", group=ABSORBER
    )
    laminate_conductivity: float = number(
        "Laminate conductivity",
        0.15,
        "W/(m·K)",
        CONDUCTIVITY,
        help="Of the gel or EVA, along the absorber",
        group=ABSORBER,
    )
    film_resistance: float = number(
        "Film resistance",
        0,
        "m²·K/W",
        (0, 1),
        help="Between the cells and the metal sheet",
        group=ABSORBER,
    )
    sheet_thickness: float = number("Metal sheet thickness", 2e-4, "m", (1e-6, 1), group=ABSORBER)
    sheet_conductivity: float = number(
        "Metal sheet conductivity", 350, "W/(m·K)", CONDUCTIVITY, group=ABSORBER
    )

    circuit: str = choice(
        "Electrical load",
        ("loaded", "open"),
        help="At the maximum power point, or open",
        group=CELLS,
    )
    cell_area: float = number("Cell area", 1.03, "m²", group=CELLS)
    cell_efficiency: float = number(
        "Cell efficiency",
        0.129,
        "",
        (0, 0.5),
        help="On the cells' area, without the cover",
        group=CELLS,
    )
    temperature_coefficient: float = number(
        "Cell temperature coefficient",
        0.0044,
        "1/K",
        (0, 0.01),
        help="Relative fall of the efficiency",
        group=CELLS,
    )
    reference_temperature: float = number(
        "Cell reference temperature",
        25,
        "°C",
        (0, 100),
        help="At which the efficiency holds",
        group=CELLS,
    )
    cell_thickness: float = number("Cell thickness", 5e-4, "m", THICKNESS, group=CELLS)
    cell_conductivity: float = number(
        "Cell conductivity", 150, "W/(m·K)", CONDUCTIVITY, group=CELLS
    )

    tubes: float = number(
        "Number of tubes", 20, "", (1, 1e4), help="In parallel in one collector", group=TUBES
    )
    tube_length: float = number("Tube length", 1.515, "m", LENGTH, group=TUBES)
    tube_pitch: float = number(
        "Tube pitch", 0.05, "m", LENGTH, help="From one tube to the next", group=TUBES
    )
    tube_diameter: float = number("Tube inner diameter", 0.0072, "m", LENGTH, group=TUBES)
    bond_half_width: float = number(
        "Bond half-width", 0.003, "m", LENGTH, help="Of the joint of tube and sheet", group=TUBES
    )
    bond_thickness: float = number("Bond thickness", 0.001, "m", THICKNESS, group=TUBES)
    bond_conductivity: float = number(
        "Bond conductivity", 350, "W/(m·K)", CONDUCTIVITY, group=TUBES
    )
    glycol: float = number(
        "Propylene glycol", 0, "", GLYCOL, help="Mass fraction in the liquid", group=TUBES
    )

    back_gap: float = number(
        "Back gap", 0.005, "m", THICKNESS, help="Air behind the absorber", group=BOX
    )
    back_insulation: float = number("Back insulation thickness", 0.03, "m", THICKNESS, group=BOX)
    back_conductivity: float = number(
        "Back insulation conductivity", 0.04, "W/(m·K)", CONDUCTIVITY, group=BOX
    )
    edge_insulation: float = number("Edge insulation thickness", 0.01, "m", THICKNESS, group=BOX)
    edge_conductivity: float = number(
        "Edge insulation conductivity", 0.04, "W/(m·K)", CONDUCTIVITY, group=BOX
    )
    insulation_emissivity: float = number(
        "Insulation emissivity", 0.5, "", EMISSIVITY, help="Towards the absorber", group=BOX
    )
    frame_emissivity: float = number(
        "Frame emissivity", 0.5, "", EMISSIVITY, help="Of the box's outside", group=BOX
    )
    roof_emissivity: float = number(
        "Roof emissivity", 0.9, "", EMISSIVITY, help="Of what lies behind the box", group=BOX
    )

    wind_correlation: str = choice(
        "Wind correlation", WINDS, help="Convection outside", group=METHOD
    )
    gap_correlation: str = choice(
        "Gap correlation", GAPS, help="Convection in the gap", group=METHOD
    )
    sky: str = choice(
        "Sky temperature",
        ("air", "clear"),
        help="At the air's temperature, or Swinbank's",
        group=METHOD,
    )

    def __post_init__(self) -> None:
        _at_most("aperture_area", self.aperture_area, "gross_area", self.gross_area)
        _at_most("cell_area", self.cell_area, "aperture_area", self.aperture_area)
        _at_most("cell_efficiency", self.cell_efficiency, "absorptance", self.absorptance)
        _at_most("tube_diameter", self.tube_diameter, "tube_pitch", self.tube_pitch)
        _at_most("bond_half_width", self.bond_half_width, "half of tube_pitch", self.tube_pitch / 2)

    @property
    def total_area(self) -> float:
        return self.collectors * self.gross_area


def design_from(values: Values) -> Design:
    design = build(Design, values)
    if design.coating not in COATINGS:
        return design
    for name in COATED:
        if getattr(design, name) != getattr(Design, name):
            cause = f'The coating "{design.coating}" has its own {name}.'
            raise InputError(None, cause, f'Leave {name} out, or set coating to "custom".')
    return replace(design, **dict(zip(COATED, COATINGS[design.coating], strict=True)))  # type: ignore[arg-type]


def _at_most(name: str, value: float, limit_name: str, limit: float) -> None:
    if value > limit:
        cause = f"The {name} of {value:g} is more than {limit_name}, {limit:g}."
        raise InputError(None, cause, "Correct one of them.")
