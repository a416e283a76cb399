"""A specimen's repeats as one value, whose errors the other specimens share where they should."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from thermovision.core.diagnostics import Diagnostic
from thermovision.core.quantity import Quantity
from thermovision.modelling.contract import Model
from thermovision.modelling.fitting import Fit
from thermovision.modelling.misfit import MISFIT
from thermovision.modelling.settings import CALIBRATION
from thermovision.modelling.uncertainty import RECTANGULAR
from thermovision.modelling.uncertainty import SCATTER as FIT_SCATTER
from thermovision.pipeline.estimates import (
    Estimate,
    Group,
    Number,
    error,
    mean,
    odd_one,
    repeatability,
)
from thermovision.study.document import Setup, Study

# These differ from run to run by nature, so they are not pooled and their errors are scatter.
OF_ONE_RUN = ("start", "baseline", "drift")


@dataclass(frozen=True, eq=False)
class Repeat:
    """One run's fit to one sensor."""

    setup: Setup
    sensor: str
    fit: Fit
    model: Model


def scattered(fit: Fit, name: str) -> Quantity:
    """A parameter with only the uncertainty that a further run would draw anew."""
    budget, found = dict(fit.budgets[name]), fit.parameters[name]
    own = math.hypot(*(budget.get(source, 0.0) for source in (FIT_SCATTER, *OF_ONE_RUN)))
    # A noise-free curve still needs a scale for its scatter.
    return Quantity(found.value, own or 1e-12 * abs(found.value), found.unit)


class Tolerances:
    """The error behind each tolerance. Specimens on one rig share it, so it cancels."""

    def __init__(self, study: Study) -> None:
        self._own = {
            (name, specimen.name)
            for specimen in study.specimen
            for scope in (specimen, *specimen.run)
            for name in scope.model.tolerances
        }
        self._errors: dict[tuple[str, tuple[object, ...]], Number] = {}

    def effect(self, repeats: Sequence[Repeat], name: str) -> Number:
        """Their effect on the repeats' mean of the parameter `name`."""
        sizes: dict[Number, float] = defaultdict(float)  # summed first, since floats add quicker
        for repeat in repeats:
            for source, size in repeat.fit.budgets[name]:
                if source not in (FIT_SCATTER, *OF_ONE_RUN) and math.isfinite(size) and size:
                    for owner, share in self._owners(source, repeat):
                        sizes[self._error(source, owner, repeat)] += size * share / len(repeats)
        return sum(size * cause for cause, size in sizes.items())

    def _owners(self, source: str, repeat: Repeat) -> list[tuple[tuple[object, ...], float]]:
        """Who has each independent part of an error, and that part's share of its size."""
        setup = repeat.setup
        is_own = (source, setup.specimen) in self._own or source == MISFIT
        owners: dict[str, tuple[object, ...]] = {"rig": (setup.specimen,) * is_own}
        declared = [p for p in repeat.model.parameters if p.name == source and p.tolerances]
        if not declared or setup.model.assume == "exact":
            return [(owners["rig"], 1.0)]
        owners |= dict.fromkeys(("material", "specimen"), (setup.specimen,))
        owners |= {"mounting": (setup.specimen, setup.mounting), "run": setup.place}
        (parameter,), value = declared, repeat.fit.values[source]
        usual = value or parameter.usual or 1.0
        parts = [(owners[t.shared_by], t.half_width(usual)) for t in parameter.tolerances]
        parts.append(((), RECTANGULAR * (usual - value) * bool(parameter.usual)))
        total = math.hypot(*(size for _, size in parts)) or 1.0
        return [((*owner, n), size / total) for n, (owner, size) in enumerate(parts)]

    def _error(self, source: str, owner: tuple[object, ...], repeat: Repeat) -> Number:
        source = f"{repeat.sensor} calibration" if source == CALIBRATION else source
        if (source, owner) not in self._errors:
            self._errors[source, owner] = error(source)
        return self._errors[source, owner]


def pool(
    specimens: Mapping[str, Sequence[Repeat]], tolerances: Tolerances
) -> dict[str, dict[str, Estimate]]:
    """Each specimen's mean of every parameter that all its repeats give."""
    pooled: dict[str, dict[str, Estimate]] = {specimen: {} for specimen in specimens}
    for name, groups in by_parameter(specimens).items():
        for specimen, group in groups.items():
            repeats = specimens[specimen]
            scatter = repeatability([group, *_peers(specimen, groups, specimens)])
            shared = tolerances.effect(repeats, name)
            pooled[specimen][name] = scatter.estimate(group, shared)
    return pooled


def by_parameter(specimens: Mapping[str, Sequence[Repeat]]) -> dict[str, dict[str, list[Quantity]]]:
    groups: dict[str, dict[str, list[Quantity]]] = {}
    for specimen, repeats in specimens.items():
        for name in repeats[0].fit.parameters:
            if name.partition(".")[0] not in OF_ONE_RUN and all(
                _is_found(each.fit, name) for each in repeats
            ):
                groups.setdefault(name, {})[specimen] = [
                    scattered(each.fit, name) for each in repeats
                ]
    return groups


def _is_found(fit: Fit, name: str) -> bool:
    """Fitted, or derived from something that is not exact."""
    return name in fit.free or (name in fit.parameters and fit.parameters[name].uncertainty != 0)


def _peers(
    specimen: str, groups: Mapping[str, Group], specimens: Mapping[str, Sequence[Repeat]]
) -> list[Group]:
    """The other specimens whose scatter is pooled with this one's.

    A fit that leaves out a film takes the misfit for noise and expects far too much scatter.
    Pooled with such fits, a bare specimen would seem surer than it is.
    """
    filmed = {name: bool(repeats[0].setup.film) for name, repeats in specimens.items()}
    return [
        g for name, g in groups.items() if name != specimen and filmed[name] == filmed[specimen]
    ]


def odd_runs(specimens: Mapping[str, Sequence[Repeat]]) -> dict[tuple[int, int], Diagnostic]:
    """A warning for each run that stands apart from its repeats, by the run's place."""
    found: dict[tuple[int, int], Diagnostic] = {}
    for name, groups in by_parameter(specimens).items():
        for specimen, group in groups.items():
            repeats = specimens[specimen]
            others = _peers(specimen, groups, specimens)
            index = odd_one(group, others) if name in repeats[0].fit.free else None
            if index is None:
                continue
            rest = mean([run for i, run in enumerate(group) if i != index])
            text = (
                f"It stands apart from its repeats: {name.replace('_', ' ')} by "
                f"{repeats[index].sensor} is "
                f"{Quantity(group[index].value)} against their {Quantity(rest, 0, group[0].unit)}. "
                "It still counts; exclude it if you find a fault in it."
            )
            place = repeats[index].setup.place
            found.setdefault(place, Diagnostic(text, "odd_run", setting="exclude"))
    return found
