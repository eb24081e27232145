"""The propagator of skills: for each shift, the set of people who hold all that its tasks need."""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.kernel.arrays import ints_of
from cpshift.kernel.engine import Propagator
from cpshift.kernel.sets import Masks, Sets
from cpshift.model.period import Owner
from cpshift.planning.board import Board

_FOREVER = 2**40


class Skills(Propagator):
    """A *need* is one distinct set of qualifications. `able` takes no account of expiry."""

    def __init__(self, board: Board, people: Sequence[Owner]) -> None:
        super().__init__(board.engine, board.shifts, 1)
        needs: dict[frozenset[str], int] = {frozenset(): 0}
        tasks = board.problem.tasks
        self._need = ints_of(
            [needs.setdefault(frozenset(task.qualifications), len(needs)) for task in tasks]
        )
        self._board, self._people = board, len(people)
        self.able = Sets(board.engine, board.shifts, len(people))
        self._masks = Masks(len(people))
        self._holders = [
            [at for at, one in enumerate(people) if all(map(one.holds, need))] for need in needs
        ]
        self._mask = ints_of([self._masks.add(holders) for holders in self._holders])
        # Each person with a skill that expires has a row: by need, the minute at which it lapses.
        rows, lapses = list[int](), list[int]()
        for one in people:
            rows.append(len(lapses) if one.expiries else -1)
            if one.expiries:
                for need in needs:
                    lapses.append(min([_FOREVER] + [one.expiries.get(s, _FOREVER) for s in need]))
        self._row, self._lapses = ints_of(rows), ints_of([*lapses, 0])
        for shift in range(board.shifts):
            self.able.reset(shift, self._people)
        board.routes.changed.subscribe(self)

    def holders(self, piece: int) -> list[int]:
        """Those who could do it."""
        return self._holders[self._need_of(piece)]

    def propagate(self, shift: int) -> bool:
        routes = self._board.routes
        self.able.reset(shift, self._people)
        piece = routes.first(shift)
        while piece < routes.nodes:
            need = self._need_of(piece)
            if need and not self.able.keep(shift, self._masks, self._mask[need]):
                return False
            piece = routes.next[piece]
        return True

    def reason(self) -> str:
        return "nobody holds all the skills that the shift needs"

    def allows(self, shift: int, piece: int) -> bool:
        """Whether anybody could do the shift's tasks and this piece too."""
        mask = self._mask[self._need_of(piece)]
        return self.able.first_in(shift, self._masks, mask, mask, mask) >= 0

    def last_until(self, shift: int, person: int, minute: int) -> bool:
        """Whether none of the skills that the shift needs expires earlier."""
        if self._row[person] < 0:
            return True
        routes = self._board.routes
        piece = routes.first(shift)
        while piece < routes.nodes:
            if self._lapses[self._row[person] + self._need_of(piece)] < minute:
                return False
            piece = routes.next[piece]
        return True

    def _need_of(self, piece: int) -> int:
        return self._need[self._board.pieces.task[piece]]
