"""A whole roster that keeps to its terms, and changes to it that are tried and kept or undone."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate

from cpshift.kernel.arrays import doubled_floats, doubled_ints, floats, ints, ints_of
from cpshift.roster.cover import Cover
from cpshift.roster.shares import Shares
from cpshift.roster.track import Track

Judge = Callable[[int, tuple[int, ...]], tuple[float, float]]
_INFINITE = math.inf


class Board:
    """A *cell* is one day of one line. `judge` gives a line's breach and price by the site's rules.

    While it searches, the demand's price counts only by `scale`, and a breach has a price.
    """

    def __init__(
        self,
        tracks: Sequence[Track],
        cover: Cover,
        shares: Shares,
        judge: Judge | None,
        cyclic: bool,
    ) -> None:
        self.tracks, self.cover, self.shares = list(tracks), cover, shares
        self._judge, self.cyclic, self.moves = judge, cyclic, tracks[0].moves
        self.lines = len(tracks)
        self.first = ints_of(accumulate([track.length for track in tracks], initial=0))
        self.line = ints_of([at for at, track in enumerate(tracks) for _ in range(track.length)])
        self.cells = cells = len(self.line)
        self.move, self._state, self._arc_cost = ints(cells), ints(cells), floats(cells)
        slots = [track.counters * track.weeks for track in tracks]
        self._first_slot = ints_of(accumulate(slots, initial=0))
        self._value = ints(sum(slots) + 1)
        self.breaches, self._rule_costs = floats(self.lines), floats(self.lines)
        self._staged, self._logged = 0, 0
        self._cell, self._new, self._old = ints(cells), ints(cells), ints(cells)
        self._timing, self._old_timing, self._old_cover = ints(cells), ints(cells), ints(cells)
        self._is_staged = ints(cells)
        self._log, self._log_cost = ints(64), floats(32)
        self.own = self.breach = self._unfair = self._rise = 0.0
        self.scale = self.breach_price = 1.0

    def load(self, line: int, state: int, path: Sequence[int], timings: Sequence[int]) -> None:
        """Once for each line. Its moves keep to its terms, from this state on."""
        track, network = self.tracks[line], self.tracks[line].network
        for day, move in enumerate(path):
            cell = self.first[line] + day
            arc = network.arcs(day % self.moves.days, state) + network.kind[move]
            self.move[cell], self._state[cell] = move, state
            self._arc_cost[cell], state = track.crew * network.cost[arc], network.next[arc]
            self.own += track.price[move] + self._arc_cost[cell]
            for counter in range(track.counters):
                at = self._first_slot[line] + track.slot(counter, day)
                self._value[at] += self.moves.amount(track.measure[counter], move)
            self.shares.count(line, day, move, 1)
            self.cover.put(track, cell, move, timings[day])
        for slot in {track.slot(c, day) for c in range(track.counters) for day in range(len(path))}:
            self.own += track.excess_price(slot, self._value[self._first_slot[line] + slot])
        self.reprice()
        if self._judge is not None:
            self._adopt(line, self._judge(line, self.path(line)))

    def reprice(self) -> None:
        """After the prices of unfair shares have changed."""
        self._unfair = self.shares.cost()

    def path(self, line: int) -> tuple[int, ...]:
        return tuple([self.move[cell] for cell in range(self.first[line], self.first[line + 1])])

    def cost(self) -> float:
        return self.own + self._unfair + self.cover.staffing.cost

    def objective(self) -> float:
        demand = self.scale * self.cover.staffing.cost
        return self.own + self._unfair + demand + self.breach_price * self.breach

    def stage(self, cell: int, move: int, timing: int) -> None:
        """Only a cell's first change counts."""
        if not self._is_staged[cell]:
            at, self._is_staged[cell] = self._staged, 1
            self._cell[at], self._new[at], self._timing[at] = cell, move, timing
            self._staged += 1

    def settle(self, threshold: float, is_swap: bool) -> bool:
        """Keeps the staged changes if they raise the objective by no more than this.

        In a swap, workers who are alike exchange shifts and breaks, so the staffing stays.
        """
        count, self._staged, self._logged, self._rise = self._staged, 0, 0, 0.0
        for at in range(count):
            cell = self._cell[at]
            track = self.tracks[self.line[cell]]
            self._is_staged[cell], self._old[at] = 0, self.move[cell]
            self._rise += track.price[self._new[at]] - track.price[self._old[at]]
        if self._rise == _INFINITE:
            return False
        self._rise -= self._excess(count, False)
        self._enter(count, False)
        self._rise += self._excess(count, True)
        if (
            self._rise < _INFINITE
            and self._walk_all(count)
            and self._weigh(count, threshold, is_swap)
        ):
            return True
        self._enter(count, True)
        for at in range(self._logged - 1, -1, -1):
            cell = self._log[2 * at]
            self._state[cell], self._arc_cost[cell] = self._log[2 * at + 1], self._log_cost[at]
        return False

    def _enter(self, count: int, is_undo: bool) -> None:
        moves = self.moves
        for at in range(count):
            cell = self._cell[at]
            line, old, new = (
                self.line[cell],
                self.move[cell],
                self._old[at] if is_undo else self._new[at],
            )
            track, day = self.tracks[line], cell - self.first[line]
            self.move[cell] = new
            self.shares.count(line, day, old, -1)
            self.shares.count(line, day, new, 1)
            for counter in range(track.counters):
                measure, slot = track.measure[counter], track.slot(counter, day)
                self._value[self._first_slot[line] + slot] += moves.amount(
                    measure, new
                ) - moves.amount(measure, old)

    def _excess(self, count: int, is_new: bool) -> float:
        """The price of the slots that the changes touch. A weekly one is hard: 0 or infinite."""
        price = 0.0
        for at in range(count):
            line = self.line[self._cell[at]]
            track, is_first = self.tracks[line], self._is_first(at)
            for counter in range(track.counters):
                slot = track.slot(counter, self._cell[at] - self.first[line])
                if is_first or (is_new and track.is_weekly[counter]):
                    price += track.excess_price(slot, self._value[self._first_slot[line] + slot])
        return price

    def _is_first(self, at: int) -> bool:
        """Whether this is its line's first change."""
        for other in range(at):
            if self.line[self._cell[other]] == self.line[self._cell[at]]:
                return False
        return True

    def _walk_all(self, count: int) -> bool:
        for at in range(count):
            self._is_staged[self._cell[at]] = 1
        is_lawful = True
        for at in range(count):
            if is_lawful and self._is_staged[self._cell[at]]:
                is_lawful = self._walk(self._cell[at])
            self._is_staged[self._cell[at]] = 0
        return is_lawful

    def _walk(self, cell: int) -> bool:
        """Follows the automaton from a changed cell, until it is back on its old way."""
        line = self.line[cell]
        track, state = self.tracks[line], self._state[cell]
        network, day = track.network, (cell - self.first[line]) % self.moves.days
        for _ in range(60 * track.length):  # a cycle of one week settles within a year
            arc = network.arcs(day, state) + network.kind[self.move[cell]]
            if network.next[arc] < 0:
                return False
            self._note(cell)
            self._rise += track.crew * network.cost[arc] - self._arc_cost[cell]
            self._state[cell], self._arc_cost[cell] = state, track.crew * network.cost[arc]
            self._is_staged[cell] = 0
            state, cell, day = (
                network.next[arc],
                cell + 1,
                day + 1 if day + 1 < self.moves.days else 0,
            )
            if cell == self.first[line + 1]:
                if not self.cyclic:
                    return True
                cell = self.first[line]
            if state == self._state[cell] and not self._is_staged[cell]:
                return True
        return False

    def _note(self, cell: int) -> None:
        if self._logged == len(self._log_cost):
            self._log, self._log_cost = doubled_ints(self._log), doubled_floats(self._log_cost)
        self._log[2 * self._logged], self._log[2 * self._logged + 1] = cell, self._state[cell]
        self._log_cost[self._logged] = self._arc_cost[cell]
        self._logged += 1

    def _weigh(self, count: int, threshold: float, is_swap: bool) -> bool:
        cover, before, unfair = self.cover, self.cover.staffing.cost, self.shares.cost()
        for at in range(count):
            cell = self._cell[at]
            self._old_cover[at], self._old_timing[at] = cover.move[cell], cover.timing[cell]
            self._put(cell, self._new[at], self._timing[at], is_swap)
        rise = self._rise + unfair - self._unfair + self.scale * (cover.staffing.cost - before)
        if rise <= threshold if self._judge is None else self._passes(count, threshold - rise):
            self.own, self._unfair = self.own + self._rise, unfair
            return True
        for at in range(count - 1, -1, -1):
            self._put(self._cell[at], self._old_cover[at], self._old_timing[at], is_swap)
        return False

    def _put(self, cell: int, move: int, timing: int, is_swap: bool) -> None:
        if is_swap:
            self.cover.move[cell], self.cover.timing[cell] = move, timing
        else:
            self.cover.put(self.tracks[self.line[cell]], cell, move, timing)

    def _passes(self, count: int, room: float) -> bool:
        """Asks the site's rules, unless even their best answer would not be good enough."""
        assert self._judge is not None
        lines = [self.line[self._cell[at]] for at in range(count) if self._is_first(at)]
        for line in lines:
            room += self.breach_price * self.breaches[line] + self._rule_costs[line]
        verdicts = []
        for line in lines:
            if room < 0:
                break
            verdicts.append(self._judge(line, self.path(line)))
            room -= (
                self.breach_price * verdicts[len(verdicts) - 1][0] + verdicts[len(verdicts) - 1][1]
            )
        if room < 0:
            return False
        for line, verdict in zip(lines, verdicts, strict=True):
            self._adopt(line, verdict)
        return True

    def _adopt(self, line: int, verdict: tuple[float, float]) -> None:
        self.breach += verdict[0] - self.breaches[line]
        self.breach = self.breach if self.breach > 1e-6 else 0.0
        self.own += verdict[1] - self._rule_costs[line]
        self.breaches[line], self._rule_costs[line] = verdict
