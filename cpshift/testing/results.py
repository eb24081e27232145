"""What a test of rules ends in: a report, or a failure with its example and its remedy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cpshift.model.scenario import Scenario

PROPERTIES = {
    "raises": "a rule raises no exception, and its amounts are numbers from 0 up",
    "amount": "a violation of a hard rule has an amount above 0",
    "order": "a verdict does not depend on earlier calls",
    "monotone": "more work never cures a violation of a rule that claims to be monotone",
    "groups": "`groups` and `concerns` lose no violation that `check` finds without them",
    "compiled": "a faster form gives the verdict and the amount of `check`",
    "obeyed": "the search and the checker agree on whether a hard rule is broken",
    "cost": "the search and the checker agree on the cost",
    "coverage": "work that each rule alone allows is not blocked by their combination",
    "optimum": "the solver's result is no worse than what brute force finds",
}


class RuleCheckError(AssertionError):
    """A property does not hold. `scenario`, with the rules in it, shows that; `file` is its copy.

    `kind` names the property, and `rules` the rules concerned. `example` has a line for each shift,
    task or roster line of the shrunk example.
    """

    def __init__(
        self,
        kind: str,
        message: str,
        scenario: Scenario,
        *,
        rules: Sequence[str] = (),
        example: Sequence[str] = (),
        remedy: str = "",
    ) -> None:
        super().__init__(kind, message, scenario)
        self.kind = kind
        self.message = message
        self.scenario = scenario
        self.rules = list(dict.fromkeys(rules))
        self.example = list(example)
        self.remedy = remedy
        self.file: Path | None = None

    def __str__(self) -> str:
        lines = [f"{self.kind}: {self.message}"]
        if self.kind in PROPERTIES:
            lines.append(f"Property: {PROPERTIES[self.kind]}")
        if self.example:
            lines += ["Example:", *(f"  {line}" for line in self.example)]
        if self.remedy:
            lines.append(f"Remedy: {self.remedy}")
        if self.file:
            lines.append(f"The scenario that shows it is saved as {self.file}")
        return "\n".join(lines)


@dataclass
class Report:
    """What a run that passed has seen. Each counter counts examples."""

    examples: int = 0
    # By rule, those in which a random plan broke it. At 0, the run says little about it.
    violated: Counter[str] = field(default_factory=Counter)
    # By the reason that the solver gave for work that the rules left uncovered.
    blocked: Counter[str] = field(default_factory=Counter)
    # By the smallest set of several rules that together block some work.
    clashes: Counter[tuple[str, ...]] = field(default_factory=Counter)
    # Where the solver did worse than brute force. That is no fault of the rules.
    shortfalls: list[RuleCheckError] = field(default_factory=list)
    # What may or may not be meant, so that only the rule's author can judge it.
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Adds a note, unless it is there."""
        if text not in self.notes:
            self.notes.append(text)

    def remarks(self) -> list[str]:
        """Lines for a reader about the clashes, the solver's shortfalls and the notes."""
        lines = [
            f"In {count} of {self.examples} scenarios, work is blocked by {listed(rules)} together,"
            " and by no smaller set of rules."
            for rules, count in self.clashes.most_common()
        ]
        if self.shortfalls:
            first = self.shortfalls[0]
            lines.append(f"The solver fell short, which is no fault of the rules: {first.message}")
            lines += [f"  {line}" for line in first.example]
        return lines + [f"Note: {note}." for note in self.notes]


def listed(names: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
