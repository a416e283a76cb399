"""The first guess of a probe, which may have no distance to its sensor."""

from dataclasses import replace

from thermovision import Case, Values
from thermovision_models.guessing import guess_material
from thermovision_models.transient import Response


def guess_probe(case: Case, response: Response) -> Values:
    found = guess_material(replace(case, values={"distance": 0.0, **case.values}), response)
    return {name: value for name, value in found.items() if name != "distance"}
