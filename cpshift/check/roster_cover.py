"""How much of the demand a roster meets.

Where a roster does not say who serves which curve, or who works which of a plan's shifts, that is
filled in by bipartite matching with augmenting paths. The dearest demand is matched first, which
makes what is left over as cheap as it can be.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from cpshift.api.roster_rules import RosterViolation
from cpshift.check.roster_lines import Turn, fault
from cpshift.check.roster_terms import hours
from cpshift.check.verdict import Staffing
from cpshift.model.curves import Curves
from cpshift.model.needs import Need, Needs
from cpshift.model.plan import Shift


def matched(
    able: Sequence[Collection[int]],
    wanted: Mapping[int, int],
    before: Sequence[int | None] = (),
) -> list[int | None]:
    """A job or None for each worker, who is `able` to do some jobs.

    `wanted` has the number of workers for each job, with the most important job first.
    Workers stay in the job that they had `before`, where that costs nothing.
    """
    jobs: list[int | None] = [None] * len(able)
    before = before or [None] * len(able)

    def fill(job: int, seen: set[int]) -> bool:
        """Finds one more worker for the job, if need be one whom another can replace."""
        seen.add(job)
        fit = [worker for worker in range(len(able)) if job in able[worker]]
        if free := [worker for worker in fit if jobs[worker] is None]:
            jobs[min(free, key=lambda w: (before[w] != job, before[w] is not None))] = job
            return True
        for worker in fit:
            other = jobs[worker]
            if other is not None and other not in seen and fill(other, seen):
                jobs[worker] = job
                return True
        return False

    for job, count in wanted.items():
        for _ in range(count):
            if not fill(job, set()):
                break
    return jobs


class RosterCoverage:
    """Matches the turns to the demand, and notes in each what it serves.

    `staffing` has a series for each curve, or for each shift type by day.
    """

    def __init__(self, needs: Needs, turns: Sequence[Turn]) -> None:
        self._needs, self._period = needs, needs.period
        self.outsourcing = self.surplus = 0.0  # their prices
        self.penalty = 0.0  # the part of `outsourcing` for which the scenario gives no price
        self.unmet = 0  # shifts, or worker-steps
        self.staffing: list[Staffing] = []
        self.missing: list[str] = []
        self.violations = list(
            self._of_curves(needs.curves, turns) if needs.curves else self._of_shifts(turns)
        )

    def _outsource(self, amount: float, curve: str | None = None) -> None:
        self.outsourcing += amount
        if not self._needs.has_outsourcing_price(curve):
            self.penalty += amount

    def _of_shifts(self, turns: Sequence[Turn]) -> Iterator[RosterViolation]:
        period, width = self._period, len(self._period.dates)
        worked: dict[tuple[int, str], list[Turn]] = defaultdict(list)
        needed: dict[tuple[int, str], list[Need]] = defaultdict(list)
        for turn in turns:
            worked[turn.day % width, turn.option.shift_type.id].append(turn)
        for need in self._needs.needs:
            needed[need.column, need.type].append(need)
        for name in period.types:
            series = Staffing(name, [0] * width, [0] * width)
            for column in range(width):
                own, wanted = worked[column, name], needed[column, name]
                series.demand[column] = sum(need.shifts for need in wanted)
                series.staffed[column] = len(own)
                if self._needs.kind == "plan":
                    yield from self._hand_out(own, wanted)
                else:
                    yield from self._count(len(own), wanted[0])
            if any(series.demand) or any(series.staffed):
                self.staffing.append(series)

    def _count(self, worked: int, need: Need) -> Iterator[RosterViolation]:
        gap = abs(worked - need.shifts)
        price = need.price if worked < need.shifts else self._needs.surplus
        text = f"{self._day(need.column)}: {worked} work {need.type}, and {need.shifts} are needed"
        self.unmet += max(0, need.shifts - worked)
        if gap and price == math.inf:
            yield RosterViolation(constraint="shifts_needed", message=text, amount=gap)
        elif worked < need.shifts:
            self._outsource(gap * price)
            self.missing.append(text)
        elif gap:
            self.surplus += gap * price

    def _hand_out(self, turns: Sequence[Turn], needs: Sequence[Need]) -> Iterator[RosterViolation]:
        """Gives the plan's shifts of one day and type to those who name them, then to others."""
        left = [{shift.id: shift for shift in need.planned} for need in needs]
        free = []
        for turn in turns:
            name = turn.stated.plan_shift if turn.stated else None
            at = next((at for at, shifts in enumerate(left) if name in shifts), None)
            if name is None:
                free.append(turn)
            elif at is None or needs[at].option != turn.option:
                text = f"the plan has no shift {name} at these times, or another works it"
                yield fault("plan_shift", text, turn.owner, turn.day)
            else:
                stated = turn.breaks
                self._give(turn, left[at].pop(name))
                if lacking := self._lacking(turn, needs[at]):
                    text = f"shift {name} needs the skill {' and '.join(lacking)}"
                    if all(self._needs.holds(turn.owner, skill) for skill in lacking):
                        text += ", which has expired by its end (skills_until)"
                    yield fault("skills", text, turn.owner, turn.day)
                if stated != turn.breaks:
                    yield fault("breaks", f"they are not those of {name}", turn.owner, turn.day)
        able = [
            {at for at, n in enumerate(needs) if n.option == t.option and not self._lacking(t, n)}
            for t in free
        ]
        dearest = sorted(range(len(needs)), key=lambda at: -needs[at].price)
        jobs = matched(able, {at: len(left[at]) for at in dearest})
        for turn, at in zip(free, jobs, strict=True):
            if at is None:
                self.surplus += self._needs.surplus
            else:
                self._give(turn, left[at].pop(next(iter(left[at]))))
        for need, shifts in zip(needs, left, strict=True):
            self.unmet += len(shifts)
            self._outsource(need.price * len(shifts))
            skills = f", which needs {' and '.join(sorted(need.skills))}" if need.skills else ""
            self.missing += [f"{self._day(need.column)}: nobody works {s}{skills}" for s in shifts]

    def _lacking(self, turn: Turn, need: Need) -> list[str]:
        holds = self._needs.holds
        return sorted(name for name in need.skills if not holds(turn.owner, name, turn.option))

    def _give(self, turn: Turn, shift: Shift) -> None:
        minute = self._period.calendar.minute
        turn.plan_shift = shift.id
        turn.breaks = sorted((minute(a.start), a.length) for a in shift.activities if a.break_)

    def _of_curves(self, curves: Curves, turns: Sequence[Turn]) -> Iterator[RosterViolation]:
        needs = self._needs
        staffed = [[0] * curves.steps for _ in curves.names]
        # By step: who has no curve yet, as the curves they can serve, their turn, and its own step.
        free: dict[int, list[tuple[tuple[int, ...], Turn | None, int]]] = defaultdict(list)
        for able, steps in needs.carried_in():
            for step in steps:
                free[step].append((able, None, step))
        for turn in turns:
            able = needs.served(turn.owner, turn.option.shift_type.id, turn.option)
            resting = ((start, start + length) for start, length in turn.breaks)
            unsaid = curves.free_steps(turn.option, resting)
            yield from self._stated(curves, turn, able, unsaid)
            if not able:
                continue
            for step in sorted(unsaid) + list(turn.serves):
                if (row := curves.row(step)) < 0:
                    continue
                if step in turn.serves:
                    staffed[turn.serves[step]][row] += 1
                else:
                    free[row].append((able, turn, step))
        dearest = sorted(range(len(staffed)), key=lambda curve: -needs.step_prices[curve])
        for row, workers in sorted(free.items()):
            before = [turn.serves.get(step - 1) if turn else None for _, turn, step in workers]
            wanted = {curve: curves.demand[curve][row] - staffed[curve][row] for curve in dearest}
            jobs = matched([able for able, _, _ in workers], wanted, before)
            for (able, worker, step), job, last in zip(workers, jobs, before, strict=True):
                curve = job if job is not None else able[0] if last is None else last
                staffed[curve][row] += 1
                if worker:
                    worker.serves[step] = curve
        self.staffing = list(map(Staffing, curves.names, curves.demand, staffed))
        for one, price in zip(self.staffing, needs.step_prices, strict=True):
            self.unmet += one.under
            self._outsource(price * one.under, one.curve)
            if one.under:
                self.missing.append(f"{hours(one.under * curves.step)} hours of curve {one.curve}")

    def _stated(
        self, curves: Curves, turn: Turn, able: tuple[int, ...], free: set[int]
    ) -> Iterator[RosterViolation]:
        """Takes the steps for which the roster names a curve out of `free`."""
        if turn.stated is None:
            return
        for one in turn.stated.activities:
            start = self._period.calendar.minute(one.start)
            steps = curves.touched(start, start + one.length)
            if one.curve is None:
                continue
            if one.curve not in [curves.names[curve] for curve in able]:
                yield fault("skills", f"cannot serve {one.curve}", turn.owner, turn.day)
            elif start % curves.step or one.length % curves.step or not free.issuperset(steps):
                text = f"is not free for whole steps of {one.curve} from {one.start:%H:%M}"
                yield fault("curves", text, turn.owner, turn.day)
            else:
                turn.serves |= dict.fromkeys(steps, curves.names.index(one.curve))
                free.difference_update(steps)

    def _day(self, column: int) -> str:
        return f"{self._period.dates[column]:{'%a' if self._period.cyclic else '%Y-%m-%d'}}"
