"""The days that differ between two results with people, as a table by person."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cpshift.cli.text import aligned
from cpshift.model.scenario import Scenario
from cpshift.questions.people_changes import PersonChange


def person_table(
    changes: Sequence[PersonChange], scenario: Scenario, most: int | None = None
) -> Iterator[str]:
    """With a line that counts them. Each person is named once."""
    names = {one.id: one.name for one in scenario.staff}
    people = {one.person for one in changes}
    yield f"\nDays changed: {len(changes)}. People affected: {len(people)}."
    rows, last = [], None
    for one in changes[:most]:
        who = "" if one.person == last else f"{one.person} {names.get(one.person, '')}".strip()
        rows.append([who, f"{one.day:%a %Y-%m-%d}", one.before, "->", one.after])
        last = one.person
    yield from aligned(rows, "  ")
    if len(changes) > len(rows):
        yield f"  and {len(changes) - len(rows)} more; compare --all lists them"
