"""Plane, line and point sources in an unbounded medium, and any dimension between."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from thermovision import Analysis, Case, Findings, Model, Parameter, Values
from thermovision_models.common.experiments import HEATER_AND_SENSOR
from thermovision_models.common.guessing import guess_material
from thermovision_models.common.parameters import ANY_SIGN, DISTANCE, DURATIONS, power
from thermovision_models.common.transient import transient
from thermovision_models.sources.fractal_guess import guess_fractal
from thermovision_models.sources.parabola import loss_parabola
from thermovision_models.sources.peak import instant_dimension, peak_method
from thermovision_models.sources.responses import fractal, line, plane, point

_MEDIUM = """
x = h/√(4at). The medium is uniform and unbounded; on the insulated face of a half-space, give \
twice the power. After Hřebenová (2010) and Herr (2013)."""

_SHAPES = {  # response, dimension, unit of power, equation of a step
    "plane": (plane, 2, "W/m²", "T = q√(at)/λ · ierfc x for a step, q to both sides together."),
    "line": (line, 1, "W/m", "T = q/(4πλ) · E₁(x²) for a step."),
    "point": (point, 0, "W", "T = q/(4πλh) · erfc x for a step."),
}

_FRACTAL = (
    Parameter("dimension", "", "2 for a plane, 1 a line, 0 a point", bounds=(0, 3), typical=2.0),
    Parameter(
        "loss_radius", "m", "Effective radius of the losses", math.inf, typical=0.05, endless=True
    ),
    Parameter("reference_length", "m", "The source gives power·length^(2 − D) per m^D", 1.0),
)


def _quick_methods(kind: str, fixed: Values) -> list[Analysis]:
    """`fixed` are the values that make a fractal source into this one."""

    def analysis(name: str, summary: str, method: Callable[[Case], Findings]) -> Analysis:
        return Analysis(
            name, summary, lambda case: method(replace(case, values={**case.values, **fixed}))
        )

    summary = "Dimension, diffusivity and losses from the curve's slope"
    method = partial(loss_parabola, kind, fixed.get("dimension", 2))
    parabola = analysis("loss_parabola", summary, method)
    if kind == "step":
        return [parabola]
    return [
        analysis("peak", "The properties from the time and height of the maximum", peak_method),
        analysis("dimension", "The source's dimension at each instant", instant_dimension),
        parabola,
    ]


def _source(kind: str, shape: str) -> Model:
    response, dimension, unit, equation = _SHAPES[shape]
    return transient(
        f"{kind}.{shape}",
        f"from a {shape} in an unbounded medium",
        response,
        [DISTANCE, power(unit)],
        unknowns=("conductivity", "specific_heat"),
        guess=partial(guess_material, response=response),
        analyses=_quick_methods(kind, {"dimension": dimension, "reference_length": 1.0}),
        description=equation + _MEDIUM,
        title=f"{shape.capitalize()} source",
        experiment=HEATER_AND_SENSOR,
    )


def _reference(case: Case) -> Findings:
    length, dimension = case.values["reference_length"], case.values["dimension"]
    note = (
        f"Conductivity and specific heat are for a reference_length of {length:g} m. With ten "
        f"times that, both would be {10 ** (2 - dimension):.3g} times as large; the diffusivity "
        "would not change."
    )
    return Findings("Reference length", notes=[note])


def _fractal_source(kind: str) -> Model:
    model = transient(
        f"{kind}.fractal",
        "from a source of any dimension, with losses",
        fractal,
        [DISTANCE, power("W/m²"), *(replace(each, group="Heater") for each in _FRACTAL)],
        unknowns=("conductivity", "specific_heat", "dimension", "loss_radius"),
        guess=guess_fractal,
        analyses=[
            Analysis("reference_length", "How the result depends on that length", _reference),
            *_quick_methods(kind, {}),
        ],
        description="T = q·L^(2−D)/(ρc) · ∫ (4πat)^(−s) · exp(−x² − 4at/R²) dt for a step, with "
        "s = (3 − D)/2. Unless D is 2, λ and c depend on the reference length L." + _MEDIUM,
        title="Source of any dimension",
        experiment=HEATER_AND_SENSOR,
    )
    # With that length, λ and c can have any size.
    return replace(model, parameters=[replace(p, plausible=ANY_SIGN) for p in model.parameters])


MODELS = [
    *(_source(kind, shape) for shape in _SHAPES for kind in DURATIONS),
    *(_fractal_source(kind) for kind in DURATIONS),
]
