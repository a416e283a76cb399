"""Which film conducts best and how surely, what the rig did to the answer, and what to do next."""

import math
from itertools import takewhile
from statistics import NormalDist

from thermovision.core.quantity import COVERAGE, Quantity, format_number
from thermovision.pipeline.assessment import Assessment
from thermovision.pipeline.films import RESISTANCE
from thermovision.pipeline.ranking import CONFIDENCE, Ranking
from thermovision.pipeline.results import Results
from thermovision.report.blocks import Headline
from thermovision.report.wording import (
    in_sentence,
    kelvin,
    listed,
    percent,
    quoted,
    sentences,
    spoken,
    two_digits,
)

# The faults of a rig that page one names in a few words, by their diagnostics' codes.
FAULTS = {
    "air_swing": "a swinging air temperature",
    "air_drift": "a drifting air temperature",
    "hum": "mains hum",
    "warm_start": "a block still warm from the run before",
}
ONE_MOUNTING = "one_mounting"
_SURE = f"{100 * CONFIDENCE:.0f} % confidence"
_JOINTS = "contact_resistance"
_MEASURES = {  # by the ranked quantity: its name, what one winner does, and what several do better
    RESISTANCE: ("thermal resistance", "conducts heat best", "conduct heat better"),
    "conductivity": ("apparent conductivity", "conducts heat best", "conduct heat better"),
    "temperature": ("temperature", "is coolest on the lit panel", "are cooler on the lit panel"),
}


def film_verdict(results: Results, ranking: Ranking) -> list[str]:
    """The headline, and then paragraphs."""
    paragraphs = [Headline(ranking_headline(ranking, "film")), ranking_evidence(ranking)]
    if ranking.quantity == "conductivity":
        paragraphs[1] += " This is the relative method: the films' own resistances were not found."
    if ranking.quantity == RESISTANCE:
        paragraphs.append(_for_the_cell(results, ranking))
    if assessment := results.assessment:
        paragraphs += [_the_rig(results, assessment), _next_step(assessment)]
    return paragraphs


def ties(ranking: Ranking, name: str) -> list[str]:
    """The others that `name` cannot be told apart from, best first."""
    others = [other for other in ranking.values if other != name]
    return [other for other in others if not ranking.pair(name, other).significant]


def ranking_headline(ranking: Ranking, kind: str) -> str:
    measure, wins, win = _MEASURES[ranking.quantity]
    best, *rest = ranking.values
    if not rest:
        return f"The {measure} of “{best}” is {spoken(ranking.values[best])}."
    level = [best, *ties(ranking, best)]
    if len(level) == 1:
        return f"“{best}” {wins}."
    if not any(pair.significant for pair in ranking.pairs):
        return f"The {kind}s cannot be told apart."
    behind = [name for name in rest if name not in level]
    if _stands_clear(ranking, level):
        return f"{quoted(level)} cannot be told apart. They {win} than {quoted(behind)}."
    return f"No {kind} is shown to be best: “{best}” cannot be told apart from {quoted(level[1:])}."


def ranking_evidence(ranking: Ranking) -> str:
    measure = _MEASURES[ranking.quantity][0]
    best, *rest = ranking.values
    if not rest:
        return "No other film was compared."
    extreme = "lowest" if ranking.lower_is_better else "highest"
    first, second = (spoken(ranking.values[name]) for name in (best, rest[0]))
    values = f"The {extreme} {measure} is {first} for “{best}”, and the next is {second}"
    values += f" for “{rest[0]}”."
    if not (level := ties(ranking, best)):
        return sentences(
            values, f"The difference is significant at {_SURE}.", _among(ranking, rest)
        )
    pair = ranking.pair(best, level[0])
    unit = "K" if pair.difference.unit == "°C" else pair.difference.unit
    most = max(map(abs, pair.interval))
    room = spoken(Quantity(float(f"{most:.2g}"), 0, unit))
    subject = "They" if level[0] == rest[0] else quoted([best, level[0]])
    worse = [
        f"“{name}” is significantly worse than "
        + ("every other" if len(better) == len(rest) else quoted(better))
        + "."
        for name in reversed(rest)
        if (better := [p.better for p in ranking.pairs if p.worse == name and p.significant])
    ]
    return sentences(
        values,
        f"{subject} may be equal, or differ by up to {room}." * math.isfinite(most),
        *worse[:2] * (not _stands_clear(ranking, [best, *level])),
        f"Differences are tested at {_SURE}."
        if worse
        else f"No difference is significant at {_SURE}, so their order may be chance.",
    )


def _stands_clear(ranking: Ranking, group: list[str]) -> bool:
    """Whether those in `group` cannot be told apart, and all differ from every other."""
    return len(group) < len(ranking.values) and all(
        pair.significant == (pair.worse not in group)
        for pair in ranking.pairs
        if pair.better in group
    )


def _among(ranking: Ranking, names: list[str]) -> str:
    level = [name for name in names if ties(ranking, name)]
    if len(level) == 2:
        return f"{quoted(level)} cannot be told apart."
    return "Some of the others cannot be told apart: see the table." * bool(level)


def _for_the_cell(results: Results, ranking: Ranking) -> str:
    """A resistance alone does not say which film keeps a cell coolest."""
    films = {each.name: each.film for each in results.specimens if each.film}
    described = [each.film for each in results.study.specimen if each.name in films and each.film]
    cell = results.study.cell
    sun = f"{format_number(cell.irradiance)} W/m²"
    if all(film.absorptance is not None and film.emissivity is not None for film in described):
        temperatures = {name: film.cell.temperature for name, film in films.items()}
        return _coolest(temperatures, sun)
    if any(film.absorptance is not None or film.emissivity is not None for film in described):
        return "To compare the cells' temperatures, give every film's absorptance and emissivity."
    rises = sorted(film.cell.warming.value for film in films.values())
    span = " to ".join(dict.fromkeys(two_digits(max(x, 0)) for x in (rises[0], rises[-1])))
    darker = 0.01 * cell.irradiance / (2 * cell.surface_loss)
    subject = "These resistances warm" if len(rises) > 1 else "This resistance warms"
    return (
        f"{subject} a cell at {sun} by about {span} K. How cool it stays also depends on a film's "
        f"absorptance and emissivity, which were not given: 0.01 more absorptance adds "
        f"{kelvin(darker)}."
    )


def _coolest(temperatures: dict[str, Quantity], sun: str) -> str:
    """Shared errors are counted as if independent, and the pairs allowed for by Bonferroni."""
    best, *rest = sorted(temperatures, key=lambda name: temperatures[name].value)
    lowest = temperatures[best]
    given = f"With the stated absorptance and emissivity, at {sun},"
    if not rest:
        return f"{given} a cell behind it runs at {lowest}."
    critical = NormalDist().inv_cdf(1 - (1 - CONFIDENCE) / (len(rest) * len(temperatures)))
    level = [
        name
        for name in rest
        if not temperatures[name].value - lowest.value
        > critical * math.hypot(lowest.uncertainty, temperatures[name].uncertainty)
    ]
    if level:
        return (
            f"{given} a cell runs at {lowest} behind “{best}”, which cannot be told apart from "
            f"its temperature behind {quoted(level)}."
        )
    return (
        f"{given} “{best}” keeps a cell coolest: {lowest}, against {temperatures[rest[0]]} behind "
        f"“{rest[0]}”."
    )


def _the_rig(results: Results, assessment: Assessment) -> str:
    if assessment.exact:
        return (
            'The study takes all that it does not state as exact (assume = "exact"). On a real '
            "rig, joints, sensor lag and handbook values make the error many times the interval."
        )
    found = [FAULTS[code] for code in FAULTS if any(f.code == code for f in assessment.faults)]
    largest = list(takewhile(lambda each: each.share >= 0.1, assessment.assumptions[:3]))
    kinds = {"typical": ", assumed", "stated": ", as stated", "measured": ""}
    sources = [
        f"{in_sentence(each.label)} ({percent(each.share)}{kinds[each.source]})" for each in largest
    ]
    joints = [a for a in assessment.assumptions if a.name == _JOINTS and a.source == "typical"]
    return sentences(
        f"The curves show {listed(found)}; the intervals allow for that."
        if found
        else "No unsteady air, mains hum or warm start was detected.",
        f"The variance comes mostly from {listed(sources)}." * bool(sources),
        "Repeats in one mounting share its errors, so the scatter between mountings is assumed."
        * any(each.code == ONE_MOUNTING for each in results.warnings),
        "The joints are taken to have thermal paste: a dry one would count as film." * bool(joints),
    )


def _next_step(assessment: Assessment) -> str:
    if assessment.exact or not assessment.steps:
        return ""
    step = assessment.steps[0]
    return (
        f"Next step: {in_sentence(step.action)}. That should narrow a typical film's interval from "
        f"± {percent(assessment.interval)} to about ± {percent(step.interval)} (k = {COVERAGE:g})."
    )
