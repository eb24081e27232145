"""The base class of what a plugin adds to the search: propagators, cost terms and decisions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import ClassVar

from cpshift.api.feature_set import features_of
from cpshift.api.manager import Plugins
from cpshift.kernel import Brancher
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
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

    name: ClassVar[str]  # not needed if it is a feature's `constraint`

    def __init__(self, board: Board, routes: Routes) -> None:
        self.board = board
        self.routes = routes

    @classmethod
    def applies(cls, problem: Problem) -> bool:
        """False if the scenario does not need it, and it then costs nothing."""
        return True

    def post(self) -> None:
        """Creates propagators, screens and terms of the objective."""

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


def all_constraints(scenario: Scenario, plugins: Plugins) -> list[type[Constraint]]:
    """The plain ones, and those of the features that apply to the scenario."""
    active = {feature.name for feature in features_of(scenario, plugins).active}
    posted = active.union(plugins.plain_constraints)
    offered = plugins.provided("constraints", Constraint)
    return [kind for name, kind in offered.items() if name in posted]
