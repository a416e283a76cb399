"""Warnings as values, so that no code has to read their wording."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self, get_args

Severity = Literal["serious", "warning", "note"]  # the gravest first
OTHER = "other"
_MOST_NAMES = 4


class Diagnostic(str):
    """A warning's text, together with what a program needs to act on it.

    Parameters
    ----------
    text
        Whole sentences: what is doubtful, and what to do.
    code
        The kind of fault, such as ``"hum"``. It stays the same when the text is reworded.
    severity
        ``"serious"`` if a result may be far off, ``"note"`` if nothing needs doing.
    subject
        The region, channel, run or parameter that it concerns.
    setting
        The study's key that would mend it, such as ``"camera.interval"``.
    """

    code: str
    severity: Severity
    subject: str
    setting: str

    def __new__(
        cls,
        text: str,
        code: str = OTHER,
        severity: Severity = "warning",
        subject: str = "",
        setting: str = "",
    ) -> Self:
        self = super().__new__(cls, text)
        self.code, self.severity, self.subject, self.setting = code, severity, subject, setting
        return self

    @classmethod
    def of(cls, warning: str) -> "Diagnostic":
        """`warning` itself, or for plain text a diagnostic with the code "other"."""
        return warning if isinstance(warning, Diagnostic) else cls(warning)

    def reworded(self, text: str) -> "Diagnostic":
        """The same fault with another text."""
        return Diagnostic(text, **vars(self))

    def to_json(self) -> dict[str, str]:
        return {**vars(self), "text": str(self)}


def about(subject: str, warnings: Iterable[str]) -> list[Diagnostic]:
    """`warnings`, each with `subject` put before its text and its own subject."""
    return [
        Diagnostic(
            f"{subject}: {each}",
            each.code,
            each.severity,
            f"{subject}: {each.subject}" if each.subject else subject,
            each.setting,
        )
        for each in map(Diagnostic.of, warnings)
    ]


def gravest_first(warnings: Iterable[str]) -> tuple[Diagnostic, ...]:
    """Each warning once, by severity and then in the order given."""
    distinct = map(Diagnostic.of, dict.fromkeys(warnings))
    return tuple(sorted(distinct, key=lambda each: get_args(Severity).index(each.severity)))


def merged(by_subject: Mapping[str, Iterable[str]], everyone: str = "") -> list[Diagnostic]:
    """One warning for each kind that the subjects have, led by the names of those that have it.

    Warnings are of one kind if their code and own subject agree, or with no code their text. Where
    their figures differ, the gravest speaks for the rest. `everyone` replaces a list of all names.
    """
    kinds: dict[tuple[str, str], dict[str, list[Diagnostic]]] = {}
    for subject, warnings in by_subject.items():
        for each in gravest_first(warnings):
            kind = each.code, each if each.code == OTHER else each.subject
            kinds.setdefault(kind, {}).setdefault(subject, []).append(each)

    def names(subjects: list[str]) -> str:
        is_everyone = everyone and len(subjects) == len(by_subject) > 1
        more = len(subjects) - _MOST_NAMES
        shown = subjects if more < 2 else [*subjects[:_MOST_NAMES], f"and {more} more"]
        return everyone if is_everyone else "; ".join(shown)

    result = []
    for alike in kinds.values():
        gravest = gravest_first(found[0] for found in alike.values())[0]
        example, shown = next(each for each in alike.items() if each[1][0] == gravest)
        first, *further = about(names(list(alike)), shown)
        if any(found != shown for found in alike.values()):
            first = first.reworded(f"{first} (The figures are those of {example}.)")
        result += [first, *further]
    return result


def warnings_json(warnings: Iterable[str]) -> dict[str, Any]:
    """The keys `warnings` (text) and `diagnostics` that every JSON result has."""
    ordered = gravest_first(warnings)
    return {
        "warnings": [str(each) for each in ordered],
        "diagnostics": [each.to_json() for each in ordered],
    }
