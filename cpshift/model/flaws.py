"""Something that is wrong at one place of a scenario or a plan."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from cpshift.model.errors import suggestion

Place = tuple[str | int, ...]  # a path of keys and indexes, like ("tasks", 3, "length")


class Flaw(NamedTuple):
    place: Place
    text: str


def under(place: Place, flaws: Iterable[Flaw]) -> Iterator[Flaw]:
    """The flaws of a part, with places in the whole."""
    return (Flaw(place + flaw.place, flaw.text) for flaw in flaws)


def repeats(section: str, names: Sequence[str]) -> Iterator[Flaw]:
    """A flaw for each name that an earlier item of the section has too."""
    first: dict[str, int] = {}
    for at, name in enumerate(names):
        if first.setdefault(name, at) != at:
            text = f"{name!r} is a duplicate of {section}[{first[name]}]; give each its own name"
            yield Flaw((section, at) if section == "locations" else (section, at, "id"), text)


def unknown(place: Place, name: str | None, what: str, names: Collection[str]) -> Iterator[Flaw]:
    """A flaw if a name is given that is none of `names`. `what` is like "a shift type"."""
    if name is not None and name not in names:
        yield Flaw(place, f"{name!r} is not {what}; {suggestion(name, names)}")
