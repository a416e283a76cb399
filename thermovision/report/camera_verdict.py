"""What the contact sensor shows of the camera, and what it cannot show."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from thermovision.core.quantity import COVERAGE
from thermovision.measure.agreement import Agreement
from thermovision.measure.alignment import BY_CLOCKS
from thermovision.pipeline.results import Results
from thermovision.pipeline.runs import RunResult
from thermovision.report.wording import kelvin, percent, sentences

_GAIN_WITHIN = 0.02  # of 1, beyond its uncertainty
_GAIN_UNKNOWN = 0.1  # an expanded uncertainty
_GAINS_OF_ONE_POINT = (0.6, 1.5)  # a wrong emissivity seldom goes further
_RMS_WITHIN, _RMS_OF_ONE_POINT = 0.05, 0.1  # of the rise
_DEPENDENT = ("not_independent", "calibrated_to_contact")


class _Grade(IntEnum):
    """Of one run, from the best to the worst."""

    FOLLOWS = 0
    UNKNOWN = 1
    ROUGH = 2
    WRONG_GAIN = 3
    ANOTHER_POINT = 4


def camera_verdict(results: Results) -> str:
    runs = [r for r in results.runs if r.camera and r.contact and r.contact.temperature]
    runs = [run for run in runs if not run.setup.excluded]
    compared = [run for run in runs if run.agreements]
    verdict = _verdict(results, compared) if compared else ""
    if apart := len(runs) - len(compared):
        where = f"{apart} of the {len(runs)} runs" if compared else "any run"
        verdict += f" The camera could not be aligned with the contact sensor in {where}."
    return verdict.strip()


def _verdict(results: Results, runs: Sequence[RunResult]) -> str:
    """Judged by the worst run."""
    agreements = [run.agreements[0] for run in runs]
    if any(map(_are_placed_apart, runs)):
        return sentences(
            "The study puts the camera and the contact sensor at different points, so their "
            "temperatures are no check on each other.",
            _conductivities(results),
        )
    if any(warning.code in _DEPENDENT for run in runs for warning in run.warnings):
        return (
            "The camera is calibrated on the contact sensor, so it is not independent of it, and "
            f"their agreement is no check. They differ by {kelvin(_rms(agreements))} rms."
        )
    worst = max(map(_grade, agreements))
    found = [each for each in agreements if _grade(each) == worst]
    where = f"in {len(found)} of the {len(runs)} runs" if len(found) < len(runs) else "here"
    gain = max((each.gain for each in found), key=lambda gain: abs(gain.value - 1))
    shows = f"it shows {gain} K for each kelvin of the sensor's{' at worst' * (len(found) > 1)}"
    match worst:
        case _Grade.ANOTHER_POINT:
            return (
                f"The camera and the contact sensor do not see the same temperature {where}: "
                f"{shows}, and they differ by {kelvin(_rms(found))} rms. They lie at different "
                "points, or the emissivity is far off, so neither is a check on the other."
            )
        case _Grade.WRONG_GAIN:
            lead = f"The camera cannot stand in for the contact sensor {where}: {shows}."
            lead += " Check its emissivity, its temperature range and the region."
        case _Grade.ROUGH:
            lead = f"The camera follows the contact sensor only roughly {where}."
        case _Grade.UNKNOWN:
            lead = f"The temperature changes too little {where} to check the camera's gain."
        case _:
            within = max(abs(e.gain.value - 1) + COVERAGE * e.gain.uncertainty for e in agreements)
            lead = (
                "The camera can be trusted here for the size of a temperature change: it matches "
                f"the contact sensor's within {percent(within)}."
            )
    return sentences(lead, _figures(agreements), _timing(runs), _conductivities(results))


def _grade(agreement: Agreement) -> _Grade:
    gain, reach = agreement.gain.value, COVERAGE * agreement.gain.uncertainty
    misfit = agreement.rmse.value / max(np.ptp(agreement.contact), 1e-9)
    low, high = _GAINS_OF_ONE_POINT
    difference = agreement.camera - agreement.contact
    is_smooth = np.std(np.diff(difference)) < np.std(difference) / 2  # so it is not noise
    if gain + reach < low or gain - reach > high or (misfit > _RMS_OF_ONE_POINT and is_smooth):
        return _Grade.ANOTHER_POINT
    if abs(gain - 1) > _GAIN_WITHIN + reach:
        return _Grade.WRONG_GAIN
    if not reach <= _GAIN_UNKNOWN and not (is_smooth and misfit > _RMS_WITHIN):
        return _Grade.UNKNOWN
    return _Grade.ROUGH if misfit > _RMS_WITHIN else _Grade.FOLLOWS


def _are_placed_apart(run: RunResult) -> bool:
    """Whether the study gives the two sensors different lengths in the model."""
    problem = next(iter(run.problems.values()), None)
    lengths = [each for each in problem.model.parameters if each.unit == "m"] if problem else []
    setup = run.setup
    camera, contact = (setup.model.values | side.values for side in (setup.camera, setup.contact))
    return any(camera.get(p.name, p.default) != contact.get(p.name, p.default) for p in lengths)


def _rms(agreements: Sequence[Agreement]) -> float:
    return float(np.sqrt(np.mean([each.rmse.value**2 for each in agreements])))


def _figures(agreements: Sequence[Agreement]) -> str:
    biases = [each.bias.value for each in agreements]
    bias, rms = float(np.mean(biases)), _rms(agreements)
    rise = float(np.mean([np.ptp(each.contact) for each in agreements]))
    if np.ptp(biases) > max(abs(bias) / 2, rms):  # the mean would hide what single runs are off by
        reads = f"Its bias runs from {kelvin(min(biases))} to {kelvin(max(biases))}"
    else:
        reads = f"It reads {kelvin(abs(bias))} {'above' if bias > 0 else 'below'} the sensor"
    return f"{reads}; beyond that, they differ by {kelvin(rms)} rms on a change of {kelvin(rise)}."


def _timing(runs: Sequence[RunResult]) -> str:
    by_curve = any(
        run.alignment and run.alignment.source != BY_CLOCKS and run.setup.camera.offset is None
        for run in runs
    )
    text = "Its timing was not checked: it is aligned on the sensor's curve, and inherits its lag."
    return text * by_curve


def _conductivities(results: Results) -> str:
    ratios = [
        found["camera"]["conductivity"].value / found["contact"]["conductivity"].value
        for found in (specimen.apparent for specimen in results.specimens)
        if all("conductivity" in found.get(sensor, {}) for sensor in ("camera", "contact"))
    ]
    if not ratios:
        return ""
    apart = percent(max(abs(ratio - 1) for ratio in ratios))
    return f"The conductivities fitted to each differ by {apart}{' at most' * (len(ratios) > 1)}."
