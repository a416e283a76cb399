"""A body between a hot and a cold face, whose heat flow is measured or comes from a reference."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from thermovision import (
    Analysis,
    Case,
    Derived,
    Findings,
    Floats,
    Model,
    Parameter,
    Quantity,
    Series,
    Signal,
    Values,
)
from thermovision_models.common.experiments import STEADY
from thermovision_models.common.parameters import (
    CONDUCTIVITY,
    DURATION,
    HANDBOOK_ERROR,
    HEATER,
    START,
    power,
)
from thermovision_models.steady.settling import heater_share, steady_window
from thermovision_models.steady.shapes import SHAPES, Shape

REFERENCE_CONDUCTIVITY = Parameter(
    "reference_conductivity",
    "W/(m·K)",
    "Of the reference",
    typical=1.0,
    tolerances=HANDBOOK_ERROR,
    group="Reference",
)
_HOT = Signal("hot_temperature", "°C", "The sample's hot face")
_COLD = Signal(
    "cold_temperature", "°C", "The sample's cold face; set 0 if the channel is a difference"
)
_REFERENCE_FACES = (
    Signal("reference_hot", "°C", "The reference's hot face, or the difference across it"),
    Signal("reference_cold", "°C", "The reference's cold face; set 0 for a difference"),
)
_DIFFERENCE = Parameter(
    "difference", "K", "Across the sample", typical=10.0, label="Temperature difference"
)
_REFERENCE_DIFFERENCE = Parameter(
    "reference_difference",
    "K",
    "Across the reference",
    typical=2.0,
    label="Reference temperature difference",
)


def _conductance(shape: Shape, values: Values, prefix: str = "") -> float:
    return values[prefix + "conductivity"] * shape.factor(values, prefix)


def one_reading(conductivity: Callable[[Values], float], *parameters: Parameter) -> Analysis:
    """The method as it is worked by hand, with no log."""

    def findings(case: Case) -> Findings:
        found = Quantity(conductivity(case.values), unit=CONDUCTIVITY.unit)
        return Findings("Steady reading", {"conductivity": found})

    summary = "Conductivity from one reading"
    return Analysis("reading", summary, findings, parameters=parameters, needs_curve=False)


def _absolute(shape: Shape) -> Model:
    def hot_face(
        time: Floats, cold_temperature: Series, heater: Series | None = None, **values: Any
    ) -> Floats:
        watts = values["power"] * heater_share(time, values, heater)
        return cold_temperature.at(time) + watts / _conductance(shape, values)

    def reading(values: Values) -> float:
        return values["power"] / (shape.factor(values) * values["difference"])

    def resistance(values: Values) -> float:
        return 1 / _conductance(shape, values)

    return Model(
        f"steady.{shape.name}",
        f"A measured power flows steadily through {shape.body}",
        hot_face,
        (CONDUCTIVITY, power("W"), *shape.sizes, START, DURATION),
        unknowns=("conductivity",),
        window=partial(steady_window, against=_COLD.name),
        inputs=(_COLD, HEATER),
        outputs=(_HOT,),
        derived=(Derived("thermal_resistance", "K/W", "Between the faces", resistance),),
        analyses=(one_reading(reading, _DIFFERENCE),),
        baseline=False,
        title=f"{shape.title}, measured power",
        experiment=STEADY,
        description=f"T_hot = T_cold + P/(λS), with {shape.equation}. All the power crosses the "
        "sample. Source: Herr (2013), section 2.3.1.",
    )


def _comparative(shape: Shape) -> Model:
    def hot_face(
        time: Floats,
        cold_temperature: Series,
        reference_hot: Series,
        reference_cold: Series,
        **values: Any,
    ) -> Floats:
        ratio = _conductance(shape, values, "reference_") / _conductance(shape, values)
        across = reference_hot.at(time) - reference_cold.at(time)
        return cold_temperature.at(time) + ratio * across

    def reading(values: Values) -> float:
        heat_flow = _conductance(shape, values, "reference_") * values["reference_difference"]
        return heat_flow / (shape.factor(values) * values["difference"])

    reference = [
        replace(
            size,
            name=f"reference_{size.name}",
            label=f"Reference {size.quantity.label.lower()}",
            group="Reference",
        )
        for size in shape.sizes
    ]
    return Model(
        f"steady.comparative_{shape.name}",
        f"The same heat crosses {shape.body} and a reference of that shape",
        hot_face,
        (CONDUCTIVITY, *shape.sizes, REFERENCE_CONDUCTIVITY, *reference),
        unknowns=("conductivity",),
        window=partial(steady_window, against=_COLD.name),
        inputs=(_COLD, *_REFERENCE_FACES),
        outputs=(_HOT,),
        analyses=(one_reading(reading, _DIFFERENCE, _REFERENCE_DIFFERENCE),),
        baseline=False,
        title=f"{shape.title}, against a reference",
        experiment=STEADY,
        description=f"λ S ΔT = λ₀ S₀ ΔT₀, with {shape.equation}. No heat is lost between sample "
        "and reference. Source: Herr (2013), section 2.3.2.",
    )


BODIES = [build(shape) for build in (_absolute, _comparative) for shape in SHAPES]
