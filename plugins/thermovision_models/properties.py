"""The properties that some methods give directly, with no conductivity or heat capacity."""

from thermovision import Parameter

OWN_DIFFUSIVITY = Parameter(
    "diffusivity", "m²/s", "Thermal diffusivity", typical=1e-6, group="Material"
)
EFFUSIVITY = Parameter(
    "effusivity", "W·√s/(m²·K)", "Thermal effusivity, √(λρc)", typical=570.0, group="Material"
)
