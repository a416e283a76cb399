"""Handbook properties of common materials near room temperature, to fill in a form with."""

from dataclasses import dataclass

# Half-widths that allow for the spread between grades, which no single handbook value shows.
TOLERANCES = {
    "density": "5 %",
    "specific_heat": "15 %",
    "conductivity": "25 %",
    "heat_capacity": "20 %",
}


@dataclass(frozen=True)
class Material:
    name: str
    density: float  # kg/m³
    conductivity: float  # W/(m·K)
    specific_heat: float  # J/(kg·K)

    @property
    def heat_capacity(self) -> float:
        """Per volume, in J/(m³·K)."""
        return self.density * self.specific_heat


POLYMERS = "Polymers"
# The design values of EN 12524, as the library `ht` lists them. EVA is not among them: its values
# are those usual in thermal models of solar modules.
MATERIALS = {
    POLYMERS: (
        Material("Epoxy resin", 1200, 0.20, 1400),
        Material("EVA", 960, 0.35, 2090),
        Material("PMMA (acrylic glass)", 1180, 0.18, 1500),
        Material("Polyamide (nylon)", 1150, 0.25, 1600),
        Material("Polycarbonate", 1200, 0.20, 1200),
        Material("Polyester resin", 1400, 0.19, 1200),
        Material("Polyethylene, high density", 980, 0.50, 1800),
        Material("Polyethylene, low density", 920, 0.33, 2200),
        Material("Polypropylene", 910, 0.22, 1800),
        Material("Polystyrene", 1050, 0.16, 1300),
        Material("Polyurethane", 1200, 0.25, 1800),
        Material("PTFE", 2200, 0.25, 1000),
        Material("PVC", 1390, 0.17, 900),
        Material("Rubber, natural", 910, 0.13, 1100),
        Material("Silicone", 1200, 0.35, 1000),
    ),
    "Metals": (
        Material("Aluminium alloy", 2800, 160, 880),
        Material("Brass", 8400, 120, 380),
        Material("Copper", 8900, 380, 380),
        Material("Stainless steel", 7900, 17, 460),
        Material("Steel", 7800, 50, 450),
    ),
    "Glass, stone and others": (
        Material("Concrete", 2200, 1.65, 1000),
        Material("Glass, quartz", 2200, 1.4, 750),
        Material("Glass, soda-lime", 2500, 1.0, 750),
        Material("Granite", 2600, 2.8, 1000),
        Material("Plasterboard", 900, 0.25, 1000),
        Material("Timber, 500 kg/m³", 500, 0.13, 1600),
        Material("Water", 1000, 0.60, 4190),
    ),
}
