"""Matches names across letter case, in a scenario's or a result's data, before it is validated.

Shift types, people, contracts, curves and the places of a travel table are each defined in one
list, so a name that is not in its list can take the one spelling there that fits. Skills, and
places without a travel table, are defined by use. Their spellings are merged only on request.
"""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from cpshift.model.fields import composed
from cpshift.model.flaws import Flaw, Place
from cpshift.model.paths import names_at, renamed
from cpshift.model.scenario import Scenario

_LONGEST_CODE = 2  # letters. In a code so short, `a` and `A` may well be two things.


def _in_terms(*paths: str) -> list[str]:
    owners = "roster", "roster.contracts.*", "staff.*"
    return [f"{owner}.{path}" for owner in owners for path in paths]


def _in_rules(key: str) -> list[str]:
    """A parameter of that name, or a part of one, as in `{"location": "A1"}`."""
    return [f"rules.*.{key}", f"rules.*.{key}s.*", f"rules.*.*.{key}"]


_CURVES = "demand.curves.@"
_SKILLS_NEEDED = [_CURVES, "tasks.*.qualifications.*", "standards.*.qualifications.*"]
_SKILLS_OF_TYPES = "shift_types.*.qualifications.*"
_SKILLS_OF_PEOPLE = [*_in_terms("skills.*"), "staff.*.skills_until.@"]
_SKILLS_ELSEWHERE = [
    _SKILLS_OF_TYPES,
    *_SKILLS_OF_PEOPLE,
    "qualifications.incompatible.*.*",
    "qualifications.limits.*.qualification",
    "qualifications.preferences.*.qualifications.*",
    *_in_rules("qualification"),
]
_PLACES_OF_WORK = [
    f"{items}.*.{key}" for key in ("location", "end_location") for items in ("tasks", "standards")
]
# The paths that refer to a list of names, by the path of that list.
_REFERENCES = {
    "shift_types.*.id": [
        *_in_terms("shift_types.*", "runs.@", "max_shifts.@", "forbidden.*.*"),
        *(f"{items}.*.shift_types.*" for items in ("shift_limits", "rules", "premiums")),
        "design.groups.*.shift_types.*",
        "roster.night_types.*",
        "roster.shifts_needed.@",
        "wishes.*.shift_type",
        "previous_shifts.*.type",
        "agreed_shifts.*.type",
    ],
    "staff.*.id": [
        f"{items}.*.person" for items in ("absences", "wishes", "previous_shifts", "agreed_shifts")
    ],
    "roster.contracts.*.id": ["staff.*.contract"],
    "travel.locations.*": ["travel.depot", *_PLACES_OF_WORK],
    "equipment.*.id": ["tasks.*.equipment.@", "standards.*.equipment.@"],
    _CURVES: ["design.groups.*.curves.*", "roster.outsourcing_per_hour.@"],
}


def folded(name: str) -> str:
    """Without what typing and pasting change: case, width, spaces, apostrophes and a full stop."""
    text = unicodedata.normalize("NFKC", name).casefold().replace("\u2019", "'")
    return " ".join(text.split()).removesuffix(".")


def speller(known: Iterable[str]) -> Callable[[str], str]:
    """Gives the known spelling of a name if there is just one, and otherwise the name."""
    spellings: dict[str, set[str]] = defaultdict(set)
    for name in known:
        spellings[folded(name)].add(name)

    @cache
    def only_spelling(name: str) -> str | None:
        fitting = spellings.get(folded(name), set())
        return next(iter(fitting)) if len(fitting) == 1 and name not in fitting else None

    return lambda name: only_spelling(name) or name


def with_references_matched(data: object) -> object:
    """It changes only names that would be unknown, so a valid scenario keeps its meaning."""
    for defined, references in _REFERENCES.items():
        if known := [name for _, name in names_at(data, [defined])]:
            data = renamed(data, references, speller(known))
    if any(names_at(data, _SKILLS_OF_PEOPLE)):
        known = [name for _, name in _uses(data, [*_SKILLS_NEEDED, _SKILLS_OF_TYPES])]
        data = renamed(data, _SKILLS_OF_PEOPLE, speller(known))
    return data


def with_result_matched(data: object, scenario: Scenario) -> object:
    """A plan's or a roster's data, with the scenario's spellings."""
    people = [person.id for person in scenario.staff]
    lists = [
        ([kind.id for kind in scenario.shift_types], ["shifts.*.type", "lines.*.*"]),
        (people, ["shifts.*.person"]),
        (people or [contract.id for contract in scenario.roster.contracts], ["owners.*"]),
        ([task.id for task in scenario.tasks], ["shifts.*.activities.*.task"]),
        (list(scenario.demand.curves if scenario.demand else ()), ["shifts.*.activities.*.curve"]),
    ]
    for known, paths in lists:
        data = renamed(data, paths, speller(known))
    return data


class _Clash(NamedTuple):
    """A name's several spellings, the best first. Each has the first place where it stands."""

    spellings: dict[str, Place]
    paths: list[str]
    is_meant: bool  # whether something shows that they may be different things
    is_defined_twice: bool


def with_spellings_merged(data: object) -> tuple[object, list[Flaw]]:
    """Gives each skill and place its commonest spelling. The flaws are warnings."""
    notes = []
    merged: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)  # new names, by the paths
    for clash in _clashes(data):
        first, *others = clash.spellings
        if clash.is_meant:
            notes.append(_difference(clash))
            continue
        merged[tuple(clash.paths)] |= dict.fromkeys(others, first)
        if clash.is_defined_twice:
            text = f"{others[0]!r} is read as {first!r}; if they differ, give 'match_case' as yes"
            notes.append(Flaw(clash.spellings[others[0]], text))
    for paths, names in merged.items():
        data = renamed(data, paths, _lookup(names))
    return data, notes


def differences_of_case(data: object) -> list[Flaw]:
    """A warning for each skill or place that has several spellings."""
    return [_difference(clash) for clash in _clashes(data)]


def _lookup(names: dict[str, str]) -> Callable[[str], str]:
    return lambda name: names.get(name, name)


def _difference(clash: _Clash) -> Flaw:
    first, second, *_ = clash.spellings
    text = f"{second!r} and {first!r} count as different names; if they are one, spell them alike"
    return Flaw(clash.spellings[second], text)


def _clashes(data: object) -> Iterator[_Clash]:
    yield from _clashes_among(data, _SKILLS_NEEDED, _SKILLS_ELSEWHERE)
    if any(names_at(data, ["travel.locations.*"])):
        yield from _clashes_among(data, ["travel.locations.*"], _in_rules("location"))
    else:
        yield from _clashes_among(data, _PLACES_OF_WORK, _in_rules("location"))


def _clashes_among(data: object, defining: list[str], others: list[str]) -> Iterator[_Clash]:
    definitions, references = list(_uses(data, defining)), list(_uses(data, others))
    firsts: dict[str, Place] = {}
    for place, name in definitions + references:
        firsts.setdefault(name, place)
    groups: dict[str, dict[str, Place]] = defaultdict(dict)
    for name, place in firsts.items():
        groups[folded(name)][name] = place
    if len(groups) == len(firsts):
        return
    defined, referred = ({name for _, name in uses} for uses in (definitions, references))
    side_by_side = _side_by_side(definitions + references)
    paths = [path for path in defining + others if path != _CURVES]
    counts = Counter(name for _, name in definitions + references)

    def rank(spelling: tuple[str, Place]) -> tuple[bool, bool, int]:
        name, place = spelling
        return place[0] in ("demand", "travel"), name in defined, counts[name]

    for key, found in groups.items():
        if len(found) > 1:
            spellings = dict(sorted(found.items(), key=rank, reverse=True))
            is_defined_twice = len(spellings.keys() & defined) > 1
            is_told_apart = len(spellings.keys() & defined & referred) > 1
            is_code = is_defined_twice and len(key) <= _LONGEST_CODE
            is_meant = key in side_by_side or is_told_apart or is_code
            yield _Clash(spellings, paths, is_meant, is_defined_twice)


def _side_by_side(uses: Iterable[tuple[Place, str]]) -> set[str]:
    """The folded names that one list holds in two spellings."""
    seen: dict[Any, str] = {}
    return {
        folded(name)
        for place, name in uses
        if seen.setdefault((place[:-1], folded(name)), name) != name
    }


def _uses(data: object, paths: list[str]) -> Iterator[tuple[Place, str]]:
    """A curve `a+b` needs the skills `a` and `b`."""
    for place, name in names_at(data, paths):
        parts = name.split("+") if place[0] == "demand" else []
        for one in dict.fromkeys([name, *parts]):
            yield place, composed(one)
