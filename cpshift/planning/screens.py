"""Screens are insertion filters: quick looks at where a piece could go, before any propagation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

_FOREVER = 2**40
S = TypeVar("S")


class Screens:
    """What all screens say about the piece that is being placed."""

    def __init__(self) -> None:
        self.earliest = 0
        self.latest = 0
        self.needs_team = False
        self.team = -1  # the lead shift of the only team that will do, if there is one
        self._screens: list[Screen] = []

    def add(self, screen: Screen) -> None:
        self._screens.append(screen)

    def of_kind(self, kind: type[S]) -> list[S]:
        """For a brancher that has more to ask of them than `surcharge`."""
        return [screen for screen in self._screens if isinstance(screen, kind)]

    def begin(self, piece: int) -> None:
        self.earliest = -_FOREVER
        self.latest = _FOREVER
        self.needs_team = False
        self.team = -1
        for screen in self._screens:
            screen._active = screen.begin(piece, self)

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        total = 0.0
        for screen in self._screens:
            if screen._active:
                total += screen.surcharge(piece, shift, day)
        return total


class Screen:
    """Spares the search from trying what a propagator would refuse. It enforces nothing."""

    def __init__(self) -> None:
        self._active = False

    def begin(self, piece: int, screens: Screens) -> bool:
        """May narrow what `screens` says. Returns whether `surcharge` concerns this piece."""
        return True

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        """The least that the piece adds to the objective on this shift; infinite to refuse."""
        return 0.0


class LongestPart(Screen):
    """No lawful shift does more than `minutes` of a picked task in one go. Cuts are made there."""

    def __init__(self, picked: Sequence[bool], minutes: int) -> None:
        super().__init__()
        self.picked = picked
        self.minutes = minutes

    def begin(self, piece: int, screens: Screens) -> bool:
        return False
