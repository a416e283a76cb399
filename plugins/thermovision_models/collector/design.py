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
    "capacity", "J/(m²·K)", "On the gross area; 0 is the steady model", 2e4, group=ABSORBER
)


@dataclass(frozen=True, kw_only=True)
class Design:
    collectors: float = number(1, "", "Collectors in parallel", (1, 1e4), group=SIZE)
    gross_area: float = number(1.65, "m²", "Outer area of one collector", AREA, group=SIZE)
    aperture_area: float = number(1.55, "m²", "Area that lets the sun in", AREA, group=SIZE)
    edge_area: float = number(0.42, "m²", "Area of the four sides", group=SIZE)
    tilt: float = number(45, "°", "Angle from the horizontal", TILT, group=SIZE)

    transmittance: float = number(0.923, "", "Solar transmittance of the cover", SHARE, group=COVER)
    b0: float = number(0.1, "", "Incidence modifier 1 − b0·(1/cos θ − 1)", SHARE, group=COVER)
    glass_thickness: float = number(0.004, "m", "Of the cover", THICKNESS, group=COVER)
    glass_conductivity: float = number(0.8, "W/(m·K)", "Of both panes", CONDUCTIVITY, group=COVER)
    glass_emissivity: float = number(0.85, "", "Of the cover's outside", EMISSIVITY, group=COVER)
    glass_inner_emissivity: float = number(0.85, "", "Of its inside", EMISSIVITY, group=COVER)
    gap: float = number(0.024, "m", "From the absorber to the cover", THICKNESS, group=COVER)
    gas: str = choice(GASES, "What fills the gap", COVER)
    gas_pressure: float = number(atmosphere, "Pa", "In the gap", (1e3, 1e6), group=COVER)

    coating: str = choice(
        ("custom", *COATINGS), f"A known glass on the absorber; sets {', '.join(COATED)}", ABSORBER
    )
    absorptance: float = number(0.86, "", "Solar absorptance", SHARE, group=ABSORBER)
    absorber_emissivity: float = number(0.3, "", "Towards the cover", EMISSIVITY, group=ABSORBER)
    absorber_back_emissivity: float = number(
        0.9, "", "Towards the insulation", EMISSIVITY, group=ABSORBER
    )
    inner_glass_thickness: float = number(
        0.004, "m", "Of the pane on the cells", THICKNESS, group=ABSORBER
    )
    laminate_thickness: float = number(0.005, "m", "Of the gel or EVA", THICKNESS, group=ABSORBER)
    laminate_conductivity: float = number(
        0.15, "W/(m·K)", "Of the gel or EVA, along the absorber", CONDUCTIVITY, group=ABSORBER
    )
    film_resistance: float = number(
        0, "m²·K/W", "Between the cells and the metal sheet", (0, 1), group=ABSORBER
    )
    sheet_thickness: float = number(2e-4, "m", "Of the metal sheet", (1e-6, 1), group=ABSORBER)
    sheet_conductivity: float = number(350, "W/(m·K)", "Of the sheet", CONDUCTIVITY, group=ABSORBER)

    circuit: str = choice(("loaded", "open"), "At the maximum power point, or open", CELLS)
    cell_area: float = number(1.03, "m²", "Area of the cells", group=CELLS)
    cell_efficiency: float = number(
        0.129, "", "On the cells' area, without the cover", (0, 0.5), group=CELLS
    )
    temperature_coefficient: float = number(
        0.0044, "1/K", "Relative fall of that efficiency", (0, 0.01), group=CELLS
    )
    reference_temperature: float = number(25, "°C", "Of that efficiency", (0, 100), group=CELLS)
    cell_thickness: float = number(5e-4, "m", "Of the cells", THICKNESS, group=CELLS)
    cell_conductivity: float = number(150, "W/(m·K)", "Of the cells", CONDUCTIVITY, group=CELLS)

    tubes: float = number(20, "", "Tubes in parallel in one collector", (1, 1e4), group=TUBES)
    tube_length: float = number(1.515, "m", "Of one tube", LENGTH, group=TUBES)
    tube_pitch: float = number(0.05, "m", "From one tube to the next", LENGTH, group=TUBES)
    tube_diameter: float = number(0.0072, "m", "Inner diameter", LENGTH, group=TUBES)
    bond_half_width: float = number(0.003, "m", "Of the joint to the sheet", LENGTH, group=TUBES)
    bond_thickness: float = number(0.001, "m", "Of that joint", THICKNESS, group=TUBES)
    bond_conductivity: float = number(350, "W/(m·K)", "Of that joint", CONDUCTIVITY, group=TUBES)
    glycol: float = number(0, "", "Mass fraction of propylene glycol", GLYCOL, group=TUBES)

    back_gap: float = number(0.005, "m", "Air behind the absorber", THICKNESS, group=BOX)
    back_insulation: float = number(0.03, "m", "Thickness at the back", THICKNESS, group=BOX)
    back_conductivity: float = number(0.04, "W/(m·K)", "Of that layer", CONDUCTIVITY, group=BOX)
    edge_insulation: float = number(0.01, "m", "Thickness at the edges", THICKNESS, group=BOX)
    edge_conductivity: float = number(0.04, "W/(m·K)", "Of that layer", CONDUCTIVITY, group=BOX)
    insulation_emissivity: float = number(0.5, "", "Towards the absorber", EMISSIVITY, group=BOX)
    frame_emissivity: float = number(0.5, "", "Of the box's outside", EMISSIVITY, group=BOX)
    roof_emissivity: float = number(0.9, "", "Of what lies behind the box", EMISSIVITY, group=BOX)

    wind_correlation: str = choice(WINDS, "Convection outside", METHOD)
    gap_correlation: str = choice(GAPS, "Convection in the gap", METHOD)
    sky: str = choice(("air", "clear"), "At the air's temperature, or Swinbank's", METHOD)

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
