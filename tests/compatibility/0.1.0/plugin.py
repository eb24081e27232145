"""A site's plugin, as written for release 0.1.0. It uses every hook, and is never edited."""

from cpshift import Minutes, PlanRule, RosterRule, ShiftRule, hookimpl
from cpshift.demand import Annealer, Designer
from cpshift.kernel import Propagator
from cpshift.planning import Constraint, Order, Release
from cpshift.search import Acceptance, Lns, Strategy


class MostWork(ShiftRule):
    name = "most_work"
    monotone = True
    minutes: Minutes

    def check(self, shift):
        if shift.work_minutes > self.minutes:
            yield self.violation("too much work", amount=shift.work_minutes - self.minutes)


class MostShifts(PlanRule):
    name = "most_shifts"
    limit: int

    def check(self, plan):
        if len(plan.shifts) > self.limit:
            yield self.violation("too many shifts", amount=len(plan.shifts) - self.limit)


class FewNights(RosterRule):
    name = "few_nights"
    limit: int

    def check(self, line):
        for shift in [shift for shift in line.shifts if shift.is_night][self.limit :]:
            yield self.violation("one night too many", shift=shift)


class OwnShift(Release):
    name = "own_shift"

    def choose(self, neighbourhood, size):
        if (shift := self.board.routes.owner[neighbourhood.seed]) >= 0:
            neighbourhood.add_shift(shift)


class LongFirst(Order):
    name = "long_first"

    def key(self, seat):
        return -self.board.pieces.length[seat]


class Never(Acceptance):
    name = "never"

    def allowance(self, progress):
        return 0


class Plain(Strategy):
    name = "plain"

    def search(self, run):
        Lns(run).anneal(run.budget)


class Quick(Designer):
    name = "quick"

    def search(self, run):
        Annealer(run).construct()


class _AtMostFive(Propagator):
    def __init__(self, board):
        super().__init__(board.engine, board.shifts)
        self.board = board
        board.routes.changed.subscribe(self)

    def propagate(self, shift):
        return self.board.routes.size[shift] <= 5


class ShortRoutes(Constraint):
    name = "short_routes"

    def post(self):
        _AtMostFive(self.board)


@hookimpl
def cpshift_rules():
    return [MostWork, MostShifts, FewNights]


@hookimpl
def cpshift_releases():
    return [OwnShift]


@hookimpl
def cpshift_orders():
    return [LongFirst]


@hookimpl
def cpshift_acceptances():
    return [Never]


@hookimpl
def cpshift_strategies():
    return [Plain]


@hookimpl
def cpshift_designers():
    return [Quick]


@hookimpl
def cpshift_constraints():
    return [ShortRoutes]
