"""The current solution of a roster's local search, with incremental evaluation of moves.

In go changes of some cells and a threshold. The changes are kept if every line stays within its
terms and the objective rises by no more than the threshold; otherwise they are undone. The cheap
tests come first: prices, counters, each line's automaton, the demand, and last the site's rules.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate

from cpshift.kernel.arrays import doubled_floats, doubled_ints, floats, ints, ints_of
from cpshift.roster.cover import RosterCover
from cpshift.roster.line_model import LineModel
from cpshift.roster.shares import FairShares

Judge = Callable[[int, tuple[int, ...]], tuple[float, float]]
_INFINITE = math.inf


class WorkingRoster:
    """A *cell* is one day of one line, and its *move* is the shift or day off that it holds.

    `judge` gives a line's breach of the hard site rules that no automaton covers, and its price by
    the soft ones. `own` is what the lines cost by themselves, without demand and fairness.
    """

    def __init__(
        self,
        line_models: Sequence[LineModel],
        cover: RosterCover,
        shares: FairShares,
        judge: Judge | None,
        cyclic: bool,
    ) -> None:
        self.line_models, self.cover, self.shares = list(line_models), cover, shares
        self._judge, self.cyclic, self.moves = judge, cyclic, line_models[0].moves
        self.lines = len(line_models)
        self.first = ints_of(
            accumulate([line_model.length for line_model in line_models], initial=0)
        )
        self.line = ints_of(
            [at for at, line_model in enumerate(line_models) for _ in range(line_model.length)]
        )
        self.cells = cells = len(self.line)
        self.move, self._state, self._arc_cost = ints(cells), ints(cells), floats(cells)
        slots = [line_model.counters * line_model.weeks for line_model in line_models]
        self._first_slot = ints_of(accumulate(slots, initial=0))
        self._value = ints(sum(slots) + 1)  # of each line's counters, such as its hours
        self.breaches, self._rule_costs = floats(self.lines), floats(self.lines)
        self._staged, self._logged = 0, 0
        self._cell, self._new, self._old = ints(cells), ints(cells), ints(cells)
        self._timing, self._is_staged = ints(cells), ints(cells)
        self._log, self._log_cost = ints(64), floats(32)
        self.own = self.breach = self._unfair = self._rise = 0.0
        self.scale = self.breach_price = 1.0

    def load(self, line: int, state: int, path: Sequence[int], timings: Sequence[int]) -> None:
        """Enters a line, once. Its moves keep to its terms, from this state of its automaton."""
        line_model, network = self.line_models[line], self.line_models[line].network
        for day, move in enumerate(path):
            cell = self.first[line] + day
            arc = line_model.arc(day % self.moves.days, state, move)
            self.move[cell], self._state[cell] = move, state
            self._arc_cost[cell], state = (
                line_model.crew * network.cost[arc],
                line_model.after(day, state, arc, move),
            )
            self.own += line_model.price[move] + self._arc_cost[cell]
            for counter in range(line_model.counters):
                at = self._first_slot[line] + line_model.slot(counter, day)
                self._value[at] += self.moves.amount(line_model.measure[counter], move)
            self.shares.count(line, move, 1)
            self.cover.put(line_model, cell, move, timings[day])
        for slot in {
            line_model.slot(c, day) for c in range(line_model.counters) for day in range(len(path))
        }:
            self.own += line_model.excess_price(slot, self._value[self._first_slot[line] + slot])
        self.cover.commit()
        self.reprice()
        if self._judge is not None:
            self._adopt(line, self._judge(line, self.path(line)))

    def reprice(self) -> None:
        """Call it after the prices of unfair shares have changed."""
        self._unfair = self.shares.cost()

    def path(self, line: int) -> tuple[int, ...]:
        return tuple([self.move[cell] for cell in range(self.first[line], self.first[line + 1])])

    def cost(self) -> float:
        return self.own + self._unfair + self.cover.cost

    def objective(self) -> float:
        """What the search minimises: demand counts only by `scale`, and a breach has a price."""
        demand = self.scale * self.cover.cost
        return self.own + self._unfair + demand + self.breach_price * self.breach

    def stage(self, cell: int, move: int, timing: int) -> None:
        """Adds a change to those that `settle` will try. Only a cell's first change counts."""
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
            line_model = self.line_models[self.line[cell]]
            self._is_staged[cell], self._old[at] = 0, self.move[cell]
            self._rise += line_model.price[self._new[at]] - line_model.price[self._old[at]]
        if self._rise == _INFINITE:
            return False
        self._rise -= self._excess(count)
        self._apply(count, False)
        self._rise += self._excess(count)
        if (
            self._rise < _INFINITE
            and self._walk_all(count)
            and self._settle_cover(count, threshold, is_swap)
        ):
            return True
        self._apply(count, True)
        for at in range(self._logged - 1, -1, -1):
            cell = self._log[2 * at]
            self._state[cell], self._arc_cost[cell] = self._log[2 * at + 1], self._log_cost[at]
        return False

    def _apply(self, count: int, is_undo: bool) -> None:
        """Puts the new moves, or the old ones, into the cells, the counters and the shares."""
        moves = self.moves
        for at in range(count):
            cell = self._cell[at]
            line, old = self.line[cell], self.move[cell]
            new = self._old[at] if is_undo else self._new[at]
            line_model, day = self.line_models[line], cell - self.first[line]
            self.move[cell] = new
            self.shares.count(line, old, -1)
            self.shares.count(line, new, 1)
            for counter in range(line_model.counters):
                measure, slot = line_model.measure[counter], line_model.slot(counter, day)
                change = moves.amount(measure, new) - moves.amount(measure, old)
                self._value[self._first_slot[line] + slot] += change

    def _excess(self, count: int) -> float:
        """The price of the counters that the changes touch, with each of their slots once."""
        price = 0.0
        for at in range(count):
            line = self.line[self._cell[at]]
            line_model, is_first = self.line_models[line], self._is_first(at)
            for counter in range(line_model.counters):
                slot = line_model.slot(counter, self._cell[at] - self.first[line])
                if is_first or (line_model.is_weekly[counter] and self._is_first_in_week(at)):
                    price += line_model.excess_price(
                        slot, self._value[self._first_slot[line] + slot]
                    )
        return price

    def _is_first(self, at: int) -> bool:
        """Whether this is its line's first change."""
        for other in range(at):
            if self.line[self._cell[other]] == self.line[self._cell[at]]:
                return False
        return True

    def _is_first_in_week(self, at: int) -> bool:
        """Whether this is its line's first change in its week."""
        line = self.line[self._cell[at]]
        monday = self.first[line] - self.moves.weekday  # as a cell, which may be before the line
        for other in range(at):
            if self.line[self._cell[other]] == line and (
                (self._cell[other] - monday) // 7 == (self._cell[at] - monday) // 7
            ):
                return False
        return True

    def _walk_all(self, count: int) -> bool:
        """Whether each changed line's automaton accepts it."""
        for at in range(count):
            self._is_staged[self._cell[at]] = 1
        is_lawful = True
        for at in range(count):
            if is_lawful and self._is_staged[self._cell[at]]:
                is_lawful = self._walk(self._cell[at])
            self._is_staged[self._cell[at]] = 0
        return is_lawful

    def _walk(self, cell: int) -> bool:
        """Follows the automaton from a changed cell, until it is back in the old states."""
        line = self.line[cell]
        line_model, state = self.line_models[line], self._state[cell]
        network, day = line_model.network, (cell - self.first[line]) % self.moves.days
        for _ in range(60 * line_model.length):  # a cycle of one week settles within a year
            arc = line_model.arc(day, state, self.move[cell])
            following = line_model.after(day, state, arc, self.move[cell])
            if following < 0:
                return False
            self._log_state(cell)
            self._rise += line_model.crew * network.cost[arc] - self._arc_cost[cell]
            self._state[cell], self._arc_cost[cell] = state, line_model.crew * network.cost[arc]
            self._is_staged[cell] = 0
            state, cell = following, cell + 1
            day = day + 1 if day + 1 < self.moves.days else 0
            if cell == self.first[line + 1]:
                if not self.cyclic:
                    return True
                cell = self.first[line]
            if state == self._state[cell] and not self._is_staged[cell]:
                return True
        return False

    def _log_state(self, cell: int) -> None:
        """Remembers the cell's state and arc cost, for `settle` to restore."""
        if self._logged == len(self._log_cost):
            self._log, self._log_cost = doubled_ints(self._log), doubled_floats(self._log_cost)
        self._log[2 * self._logged], self._log[2 * self._logged + 1] = cell, self._state[cell]
        self._log_cost[self._logged] = self._arc_cost[cell]
        self._logged += 1

    def _settle_cover(self, count: int, threshold: float, is_swap: bool) -> bool:
        """Counts the changes towards the demand, and takes that back unless they are accepted."""
        cover, before, unfair = self.cover, self.cover.cost, self.shares.cost()
        cover.commit()
        for at in range(count):
            cell = self._cell[at]
            if is_swap:
                cover.relabel(cell, self._new[at], self._timing[at])
            else:
                cover.put(self.line_models[self.line[cell]], cell, self._new[at], self._timing[at])
        rise = self._rise + unfair - self._unfair + self.scale * (cover.cost - before)
        if self._settle_rules(count, threshold - rise):
            self.own, self._unfair = self.own + self._rise, unfair
            return True
        cover.undo()
        return False

    def _settle_rules(self, count: int, room: float) -> bool:
        """Whether the site's rules add at most `room`. They are asked only while that can be."""
        if self._judge is None:
            return room >= 0
        lines = [self.line[self._cell[at]] for at in range(count) if self._is_first(at)]
        for line in lines:
            room += self.breach_price * self.breaches[line] + self._rule_costs[line]
        verdicts = []
        for line in lines:
            if room < 0:
                break
            verdict = self._judge(line, self.path(line))
            room -= self.breach_price * verdict[0] + verdict[1]
            verdicts.append(verdict)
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
