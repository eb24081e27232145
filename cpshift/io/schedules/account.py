"""How a schedule was understood, in words for the planner."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_NAMED = 10


@dataclass
class Account:
    """Each list has lines of text. `doubts` say what may have been misread, and how to settle it.

    `passed_over` is what the file has and nobody asked to leave out. What the station and the
    days leave out is among the `findings`.
    """

    shapes: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(items: Iterable[object]) -> str:
    """The first few different items, and the number of the others."""
    names = list(dict.fromkeys(map(str, items)))
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


class Doubts:
    """Makes one line of a doubt that many rows raise. Its text has a gap for what it is about."""

    def __init__(self) -> None:
        self._about: dict[str, dict[str, None]] = {}

    def add(self, text: str, about: str) -> None:
        self._about.setdefault(text, {})[about] = None

    def lines(self) -> list[str]:
        return [text.format(some(about)) for text, about in self._about.items()]
