"""Whether the camera can be trusted here, in plain words."""

import numpy as np

from thermovision.core.quantity import COVERAGE, format_number
from thermovision.measure.agreement import Agreement
from thermovision.pipeline.results import Results

_GAIN_WITHIN = 0.02  # of 1, beyond its uncertainty
_GAIN_UNKNOWN = 0.1  # an expanded uncertainty
_RMS_WITHIN = 0.05  # of the rise


def camera_verdict(results: Results) -> str:
    runs = [r for r in results.runs if r.camera and r.contact and r.contact.temperature]
    runs = [run for run in runs if not run.setup.excluded]
    agreements = [run.agreements[0] for run in runs if run.agreements]
    sentences = []
    if agreements:
        sentences = [_trust(agreements), _figures(agreements), _conductivities(results)]
    if apart := len(runs) - len(agreements):
        where = f"{apart} of the {len(runs)} runs" if agreements else "any run"
        sentences.append(f"The camera could not be laid on the contact sensor in {where}.")
    return " ".join(filter(None, sentences))


def _trust(agreements: list[Agreement]) -> str:
    """Judged by the worst run."""
    gains = [each.gain for each in agreements]
    gains = [g for g in gains if abs(g.value - 1) > _GAIN_WITHIN + COVERAGE * g.uncertainty]
    rough = [each for each in agreements if each.rmse.value > _RMS_WITHIN * np.ptp(each.contact)]
    if not gains and not rough:
        if all(COVERAGE * each.gain.uncertainty > _GAIN_UNKNOWN for each in agreements):
            return "These runs are too short or too noisy to judge the camera by."
        return "The camera can be trusted here for changes of temperature."
    count = len(gains or rough)
    where = f"in {count} of the {len(agreements)} runs" if count < len(agreements) else "here"
    if not gains:
        return f"The camera follows the contact sensor only roughly {where}."
    worst = max(gains, key=lambda gain: abs(gain.value - 1))
    return (
        f"The camera cannot stand in for the contact sensor {where}: for each of the sensor's "
        f"kelvins it shows {worst} K{' at worst' * (count > 1)}. Check its emissivity, its scale "
        "and the region."
    )


def _figures(agreements: list[Agreement]) -> str:
    biases = [each.bias.value for each in agreements]
    bias = float(np.mean(biases))
    rms = float(np.sqrt(np.mean([each.rmse.value**2 for each in agreements])))
    rise = float(np.mean([np.ptp(each.contact) for each in agreements]))
    if np.ptp(biases) > max(abs(bias) / 2, rms):  # the mean would hide what single runs are off by
        reads = f"Its bias runs from {_kelvin(min(biases))} to {_kelvin(max(biases))}"
    else:
        reads = f"It reads {_kelvin(abs(bias))} {'above' if bias > 0 else 'below'} the sensor"
    return (
        f"{reads}. With that removed and the clocks aligned, the two agree to {_kelvin(rms)} rms "
        f"on a rise of {_kelvin(rise)}."
    )


def _conductivities(results: Results) -> str:
    ratios = [
        found["camera"]["conductivity"].value / found["contact"]["conductivity"].value
        for found in (specimen.apparent for specimen in results.specimens)
        if all("conductivity" in found.get(sensor, {}) for sensor in ("camera", "contact"))
    ]
    if not ratios:
        return ""
    apart = 100 * max(abs(ratio - 1) for ratio in ratios)
    return f"Their conductivities differ by {format_number(apart, 2)} % at most."


def _kelvin(value: float) -> str:
    return f"{format_number(value, 2)} K"
