"""Route removal, a destroy operator for LNS: whole shifts, above all poorly used ones."""

from __future__ import annotations

from cpshift import hookimpl
from cpshift.planning.neighbourhood import Neighbourhood, Release

_REACH = 30  # minutes
_RIVALS = 3  # each shift released is the worst value among this many


class ShiftRelease(Release):
    """Whole shifts that work at the same time, above all those that do little for their cost."""

    name = "shift"

    def choose(self, neighbourhood: Neighbourhood, size: int) -> None:
        count, at = neighbourhood.find_nearby(_REACH), 0
        while at < count and neighbourhood.pieces.size() < size:
            for rival in range(at + 1, min(count, at + _RIVALS)):
                ours, theirs = neighbourhood.nearby[at], neighbourhood.nearby[rival]
                if self._waste(neighbourhood, theirs) > self._waste(neighbourhood, ours):
                    neighbourhood.nearby[at], neighbourhood.nearby[rival] = theirs, ours
            neighbourhood.add_shift(neighbourhood.nearby[at])
            at += 1

    def _waste(self, neighbourhood: Neighbourhood, shift: int) -> float:
        """The cost of a minute of its work."""
        board = self.board
        cost = board.catalogue.cost[board.cheapest(board.lead[shift])]
        return (cost + 1.0) / neighbourhood.routes.work[shift]


@hookimpl
def cpshift_releases() -> list[type[Release]]:
    return [ShiftRelease]
