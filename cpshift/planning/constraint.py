"""The base class for a feature that plugs into planning."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from cpshift.kernel import Brancher
    from cpshift.model.problem import Problem
    from cpshift.planning.board import Board
    from cpshift.planning.neighbourhood import Neighbourhood
    from cpshift.planning.route import Routes
    from cpshift.planning.timetable import Link, Timetable


class Constraint:
    """Made once for each board. `post` creates its propagators; the rest is optional."""

    # A step places all its seats first, then fixes shared times, then settles counts of shifts.
    PLACING: ClassVar[int] = 0
    TIMING: ClassVar[int] = 20
    COUNTING: ClassVar[int] = 40

    name: ClassVar[str]

    def __init__(self, board: Board, routes: Routes) -> None:
        self.board = board
        self.routes = routes

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        """False if the scenario does not use the feature, which then costs nothing."""
        return True

    def post(self) -> None:
        """Creates propagators, screens and tallies."""

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        """Its own decisions, each with the stage at which it is taken."""
        return ()

    def widen(self, neighbourhood: Neighbourhood) -> None:
        """Adds what must or should be released along with the pieces chosen."""

    def released(self, neighbourhood: Neighbourhood) -> None:
        """Takes back its own decisions, once the pieces are off the board."""

    def timing(self, shift: int) -> list[tuple[int, int]] | None:
        """May dictate a shift's timetable: each piece, or -1 for a break, with its start."""
        return None

    def opinions(self, timetable: Timetable) -> Iterable[tuple[Hashable, Sequence[int], object]]:
        """What moving the timetable must not change: a key, the shifts concerned, and a value."""
        return ()

    def links(self, timetable: Timetable) -> Iterable[Link]:
        """What must still hold between shifts, if the final timetable is moved."""
        return ()

    def finish(self, timetable: Timetable) -> None:
        """May move the final timetable, within its windows and links."""
