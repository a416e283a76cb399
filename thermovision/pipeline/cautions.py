"""What is doubtful in how a comparison is set up, whatever its curves show."""

from collections.abc import Collection, Iterator, Sequence

from thermovision.core.diagnostics import Diagnostic
from thermovision.pipeline.films import CAPACITY, RESISTANCE, THICKNESS
from thermovision.pipeline.ranking import Ranking
from thermovision.pipeline.runs import RunResult
from thermovision.study.document import Study


def without_a_result(
    study: Study,
    found: Collection[str],
    ranking: Ranking | None,
    runs: Sequence[RunResult],
) -> Iterator[Diagnostic]:
    """For the specimens that are not ranked, given those whose resistance was `found`."""
    lacking = [each for each in study.specimen if each.film and each.name not in found]
    if not any(run.setup.model.name for run in runs):
        return
    if wrong := [s.name for s in lacking if s.film and any(s.film.implausible())]:
        yield Diagnostic(
            f"No film resistance is given for {', '.join(wrong)}, since a value of the film seems "
            "to be in the wrong unit. Correct it.",
            "no_resistance",
            "serious",
            setting="film",
        )
    if missing := [specimen.name for specimen in lacking if specimen.name not in wrong]:
        yield Diagnostic(
            f"No film resistance was found for {', '.join(missing)}. It needs runs of the film, a "
            "model that has one (pulse.stack or step.stack), and a reference specimen that "
            "determines the free values, or else the block's values.",
            "no_resistance",
            setting="model.name",
        )
    unranked = [s.name for s in study.specimen if not s.film and s.name != study.reference_name]
    if unranked and ranking and ranking.quantity == RESISTANCE:
        text = f"No film is described for {', '.join(unranked)}, so it is not ranked."
        yield Diagnostic(text, "no_film", setting="film.thickness")


def implausible_tolerances(runs: Sequence[RunResult]) -> Iterator[Diagnostic]:
    """A tolerance that exceeds its value is probably in the wrong unit."""
    found = {}
    for run in runs:
        film, problem = run.setup.film, next(iter(run.problems.values()), None)
        values = dict(problem.settings.values) if problem else {}
        values |= {THICKNESS: film.thickness, CAPACITY: film.heat_capacity or 0.0} if film else {}
        for parameter in problem.model.parameters if problem else ():
            value, size = values.get(parameter.name), run.setup.model.tolerances.get(parameter.name)
            is_size = isinstance(value, float) and parameter.bounds[0] >= 0 and parameter.unit
            if is_size and isinstance(size, float) and 0 < float(value or 0) < size:
                found[parameter.name] = parameter.quantity, float(value or 0), size
    for name, (quantity, value, size) in found.items():
        yield Diagnostic(
            f"The tolerance of {name} is {size:g} {quantity.unit}, more than the value itself, "
            f"{quantity.write(value)}. A number without a unit is taken in SI units: write it like "
            f'"{size:g} {quantity.display_unit}" or "5 %".',
            "implausible_value",
            "serious",
            quantity.label,
            f"model.tolerances.{name}",
        )


def too_few_repeats(study: Study, runs: Sequence[RunResult]) -> Iterator[Diagnostic]:
    setups = [run.setup for run in runs if run.fits or run.setup.film]
    specimens = [setup.specimen for setup in setups]
    mountings = {(setup.specimen, setup.mounting) for setup in setups}
    if len(specimens) == len(set(specimens)):
        yield Diagnostic(
            "No specimen has repeated runs, so nothing measures what changes from one run or "
            "mounting to the next. Run each specimen three times, and remount it each time.",
            "no_repeats",
        )
    elif specimens.count(study.reference_name or "") == 1:
        yield Diagnostic(
            "The reference has one run, so nothing measures how its own properties change from "
            "one run or mounting to the next. Run it three times.",
            "no_repeats",
        )
    if len(mountings) == len(set(specimens)) and any(s.model.assume != "exact" for s in setups):
        yield Diagnostic(
            "Each specimen was mounted once, so its runs share the errors of that mounting, and "
            "their agreement says nothing of those. Typical sizes stand in for them. Remount for "
            "each run, and give each run its own mounting in the study.",
            "one_mounting",
            setting="mounting",
        )
