"""`collector.iso9806`: any liquid collector, by the coefficients of its test."""

from thermovision import Analysis, Model, Parameter
from thermovision_models.collector.conditions import HEAT, OUTLET
from thermovision_models.collector.declaring import parameters_of
from thermovision_models.collector.iso9806.equation import INPUTS, Coefficients, Rig, collector
from thermovision_models.collector.iso9806.quasi_dynamic import guess, quasi_dynamic
from thermovision_models.collector.iso9806.steady import Procedure, point_budget, steady_curve
from thermovision_models.common.experiments import COLLECTOR

_POINT = Parameter(
    "point", "", "Which steady period, from 1", 1, bounds=(1, 1e6), label="Test point"
)

ISO9806 = Model(
    "collector.iso9806",
    "A glazed or unglazed collector by the coefficients of ISO 9806",
    collector,
    (*parameters_of(Rig), *parameters_of(Coefficients)),
    inputs=INPUTS,
    outputs=(HEAT, OUTLET),
    unknowns=("eta0", "a1", "a2", "a5"),
    guess=guess,
    analyses=(
        Analysis(
            "steady",
            "η₀, a₁ and a₂ from the steady periods of a log",
            steady_curve,
            parameters=parameters_of(Procedure),
        ),
        Analysis(
            "test_point",
            "The GUM budget of one steady period's efficiency",
            point_budget,
            parameters=(*parameters_of(Procedure), _POINT),
        ),
        Analysis(
            "quasi_dynamic",
            "Every coefficient that the log supports, by the standard's regression",
            quasi_dynamic,
        ),
    ),
    baseline=False,
    title="Collector test (ISO 9806)",
    experiment=COLLECTOR,
    description=(
        "Q/A = η0·(Kb·Gb + kd·Gd) − a1·ΔT − a2·ΔT² − a3·u·ΔT + a4·(EL − σ·Ta⁴) − a5·dTm/dt − "
        "a6·u·G, with Kb = 1 − b0·(1/cos θ − 1), ΔT the mean of inlet and outlet (Tm) less the air "
        "(Ta), and u the wind less reference_wind (ISO 9806; a1 to a6 were once c1 to c6)."
    ),
)
