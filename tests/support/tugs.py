"""A feature that connects shifts: tasks with `tug` share the scenario's `tugs`, one each.

It is a cumulative over all shifts, so its constraint must also fix the starts of those tasks.
"""

from itertools import combinations

from pydantic import BaseModel

from cpshift import hookimpl
from cpshift.features import Feature, Gauge, Tie
from cpshift.kernel import Brancher, Propagator, ints
from cpshift.planning import Constraint, Link


class Fleet(BaseModel):
    tugs: int = 0


class Need(BaseModel):
    tug: bool = False


class WithinFleet(Propagator):
    def __init__(self, board, seats):
        super().__init__(board.engine, 1, 3)
        self.board, self.seats = board, seats
        board.retimed.subscribe(self, ints(board.shifts))

    def placed(self):
        return [seat for seat in self.seats if self.board.routes.owner[seat] >= 0]

    def propagate(self, _):
        starts, length = self.board.starts, self.board.pieces.length
        sure = [(starts.hi[seat], starts.lo[seat] + length[seat]) for seat in self.placed()]
        loads = (sum(begin <= minute < end for begin, end in sure) for minute, _ in sure)
        return max(loads, default=0) <= self.board.problem.scenario.tugs

    def reason(self):
        return "no tug is free"


class FixStarts(Brancher):
    """At the earliest, or when another task gives its tug back."""

    def __init__(self, fleet):
        self.fleet, self.board = fleet, fleet.board

    def branch(self, choices):
        starts, length, placed = self.board.starts, self.board.pieces.length, self.fleet.placed()
        for seat in placed:
            if starts.lo[seat] < starts.hi[seat]:
                for start in {starts.lo[seat], *(starts.lo[s] + length[s] for s in placed)}:
                    if starts.lo[seat] <= start <= starts.hi[seat]:
                        choices.add(0.0, start - starts.lo[seat], seat, start)
                return True
        return False

    def apply(self, seat, start, c, d):
        return self.board.starts.fix(seat, start)


class ShareTugs(Constraint):
    def post(self):
        problem = self.board.problem
        seats = [seat for seat in range(len(problem.seats)) if problem.task_of(seat).tug]
        self.fleet = WithinFleet(self.board, seats)

    def branchers(self):
        return [(self.TIMING, FixStarts(self.fleet))]

    def links(self, timetable):
        stops = [s for own in timetable.stops.values() for s in own if s.piece in self.fleet.seats]
        for first, second in combinations(sorted(stops, key=lambda stop: stop.start), 2):
            if first.start + first.length <= second.start:
                yield Link(first, second, first.length)


def towing(plan):
    return [part for parts in plan.seats.values() for part in parts if part.task.tug]


def in_use(plan, minute):
    return sum(part.start <= minute < part.end for part in towing(plan))


class Tugs(Feature):
    """Tasks share a fleet of tugs."""

    name = "tugs"
    scenario_fields = Fleet
    task_fields = Need
    constraint = ShareTugs
    keeps_bounds = True

    def problems(self):
        if self.scenario.tugs < 0:
            yield f"tugs: is {self.scenario.tugs}; give 0 or more"

    def check_plan(self, plan):
        for part in towing(plan):
            if in_use(plan, part.start) > self.scenario.tugs:
                yield part.violation(self.name, "no tug is free for it")

    def ties(self, offered):
        """Tasks whose windows meet."""
        tasks = [task for task in self.scenario.tasks if task.tug]
        for a, b in combinations(sorted(tasks, key=self.facts.window), 2):
            if self.facts.window(b)[0] < self.facts.window(a)[1] + a.length:
                yield Tie([a.id, b.id])

    def why_not_earlier(self, plan, duty, entry):
        if entry.task.tug and in_use(plan, entry.start - 1) == self.scenario.tugs:
            return "it waits for a tug"
        return None

    def why_uncovered(self, plan, task):
        return "all tugs are in use" if task.tug else None

    def gauges(self, plan):
        peak = max((in_use(plan, part.start) for part in towing(plan)), default=0)
        yield Gauge("tugs", peak, 0, self.scenario.tugs)


@hookimpl
def cpshift_features():
    return [Tugs]
