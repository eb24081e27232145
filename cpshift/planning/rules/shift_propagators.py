"""The propagators of shift rules.

`RouteRules` evaluates the evaluators that need only a shift's tasks. `TimetableRules` searches for
a support for the others: an option and a timetable that they accept. Both fail a shift that has
none, and put the price of weighted rules and the breach of curable ones into the objective.
"""

from __future__ import annotations

from collections.abc import Sequence

from cpshift.api import views
from cpshift.kernel.arrays import Ints, ints
from cpshift.kernel.bag import Bag
from cpshift.kernel.branching import Brancher, Choices
from cpshift.kernel.engine import Event, Propagator
from cpshift.kernel.trail import Cells
from cpshift.planning.board import Board
from cpshift.planning.objective import ObjectiveTerm
from cpshift.planning.option_prices import FORBIDDEN, OptionPrices
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.evaluator import (
    OptionEvaluator,
    RuleEvaluator,
    breach_of,
    price_of,
    refusal_by,
)
from cpshift.planning.rules.fingerprint import Fingerprint
from cpshift.planning.rules.narrowing import OptionFilter, TaskSpacing
from cpshift.planning.rules.route_evaluators import RouteEvaluator
from cpshift.planning.rules.support import Support
from cpshift.planning.rules.timetable_search import TimetableSearch
from cpshift.planning.screens import Screen

_READ_OPTION = views.READ_OPTION
_READ_TASK_TIMES = views.READ_TASK_TIMES
_NEVER = 1e30
# The effort for one option, and for all of a shift's. A thorough step, or a lone task that would
# else be refused, gets `_CARE` times as much.
_EFFORT = 60
_EFFORT_IN_ALL = 120
_CARE = 200
_HASTY_EFFORT = 15  # of either kind, where a hasty step would spend it on a `check`
_GLANCE = 0.2  # the chance that a piece is tried on a shift with an old violation


class RouteRules(Propagator):
    """Compiled rules that need no timetable. They run first, so that a refusal costs little."""

    def __init__(self, board: Board, evaluators: Sequence[RouteEvaluator]) -> None:
        super().__init__(board.engine, board.shifts, 0)
        self._board = board
        self._evaluators = list(evaluators)
        self._size = Cells(board.engine.trail, ints(board.shifts))
        self._firm_breach = Cells(board.engine.trail, ints(board.shifts))
        self._candidate = CandidateTimetable(board)
        self._refuser: RouteEvaluator | None = None
        self.price = board.objective.curable_cost("rules", board.shifts)
        self.breach = board.objective.breaches(board.shifts)
        board.routes.changed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        board, candidate = self._board, self._candidate
        if board.day[shift] >= 0:
            candidate.lay_out_route(shift)
        grew = board.routes.size[shift] > self._size.values[shift]
        price = breach = firm_breach = 0
        for evaluator in self._evaluators:
            binds = (
                board.day[shift] >= 0 and evaluator.enabled and evaluator.covers[candidate.option]
            )
            amount = evaluator.amount(candidate) if binds else 0.0
            if evaluator.screen is not None:
                evaluator.screen.note(shift, -evaluator.excess if binds else _NEVER)
            if amount == 0:
                continue
            if not evaluator.hard:
                price += price_of(amount, evaluator.unit_price, evaluator.dearest)
                continue
            breach += breach_of(amount)
            if evaluator.firm:
                self._refuser = evaluator
                if evaluator.monotone:
                    return False
                firm_breach += breach_of(amount)
        # A release may leave a firm rule broken for insertions to cure, but none may make it worse.
        if grew and firm_breach > self._firm_breach.values[shift] and not board.agenda.lenient:
            return False
        self._firm_breach.set(shift, firm_breach)
        self._size.set(shift, board.routes.size[shift])
        self.price.set(shift, price)
        self.breach.set(shift, breach)
        return True

    def reason(self) -> str:
        return refusal_by(self._refuser)


class TimetableRules(Propagator):
    """Finds the option and the timetable with the lowest wage and penalties together.

    Options that break a firm rule are removed. One that is only outbid stays until the step's end,
    since more tasks may yet make it the best; till then the difference in wage is `_upgrade`.
    """

    def __init__(self, board: Board, evaluators: Sequence[RuleEvaluator]) -> None:
        super().__init__(board.engine, board.shifts, 4)
        trail = board.engine.trail
        self._board = board
        self.support = Support(board)
        self.price = board.objective.curable_cost("rules", board.shifts)
        self.breach = board.objective.breaches(board.shifts)
        self.outbid = Bag(trail, board.shifts)  # leads whose chosen option is not their cheapest
        self.is_watched = False  # stamps are only kept for plan rules
        self.is_hasty = False  # whether this step tries only a few times on a `check`
        self.stamped = Event()  # fires, always for 0, when any stamp changes
        self.supported = Event()  # fires for a lead whose support is recorded, or that closes
        self._upgrade = board.objective.curable_cost("shifts", board.shifts)
        self._premiums = board.objective.cost_part("rules", board.shifts)
        self._prices = _fold(board, [e for e in evaluators if isinstance(e, OptionEvaluator)])
        timed = [one for one in evaluators if not isinstance(one, OptionEvaluator)]
        if spacing := [one for one in timed if one.spaces_tasks]:
            TaskSpacing(board, spacing)
        self._search = TimetableSearch(board, timed, self.support)
        self._chosen = Cells(trail, ints(board.shifts, -1))
        self._stamps = Cells(trail, ints(board.shifts))
        self.chosen = self._chosen.values
        self.stamp = self._stamps.values  # by lead: tells its states apart, and is 0 if closed
        self._print = Fingerprint()
        self._seen = Cells(trail, ints(board.shifts))  # what the last verdict was about
        self._price = self._breach = self._aspects = self._care = 0
        board.retimed.subscribe(self, board.lead)
        board.options.changed.subscribe(self)

    def propagate(self, lead: int) -> bool:
        board = self._board
        if board.day[lead] < 0 or board.pieces.is_lenient():
            self._record(lead, -1, 0, 0)
            self._seen.set(lead, 0)
            return True
        if self._seen.values[lead] and self._seen.values[lead] == self._fingerprint(lead):
            return True
        if not self._choose(lead):
            return False
        # Only a verdict with a flaw could come out differently if it were sought again.
        flawed = self.price.entries[lead] or self.breach.entries[lead] or self.outbid.contains(lead)
        self._seen.set(lead, self._fingerprint(lead) if flawed else 0)
        if self.is_watched:
            self._print.restart()
            for shift in range(lead, lead + board.members[lead]):
                self.support.describe(shift, self._chosen.values[lead], self._print)
            self._stamps.set(lead, self._print.value())
            self.stamped.fire(0)
        return True

    def reason(self) -> str:
        return refusal_by(self._search.refuser)

    def changed_since(self, stamps: Ints) -> list[int]:
        """The leads whose stamp is not the one given."""
        changed = []
        for lead in range(self._board.shifts):
            if self.stamp[lead] != stamps[lead]:
                changed.append(lead)
        return changed

    def _choose(self, lead: int) -> bool:
        board, catalogue, search = self._board, self._board.catalogue, self._search
        lockstep = board.in_lockstep(lead)
        first, size, prices = catalogue.first[board.day[lead]], board.members[lead], self._prices
        search.effort = 0
        search.load(lead)
        best, best_option, price, breach = _NEVER, -1, 0, 0
        skip_breakless = False
        option = prices.following(lead, -1)
        while option >= 0 and prices.price[option] * size < best:
            last_chance = best_option < 0 and board.routes.size[lead] <= 1
            self._care = _CARE if board.agenda.thorough or last_chance else 1
            # The option that was chosen before is always tried, so that its support is not lost.
            wanted = (
                search.effort < self._allowed(_EFFORT_IN_ALL, self._care)
                or option == self._chosen.values[lead]
            )
            if wanted and not (skip_breakless and catalogue.breaks(option) == 0):
                score = self._score_team(lead, option, lockstep) + prices.price[option] * size
                if score < best:
                    best, best_option, price, breach = score, option, self._price, self._breach
                    for shift in range(lead, lead + size):
                        self.support.keep(shift, lead if lockstep else shift, option)
                if self._aspects == 0 and lockstep:  # no other option would fare any differently
                    break
                fixed = not (self._aspects & _READ_TASK_TIMES and search.has_movable_tasks())
                if catalogue.breaks(option) == 0 and not self._aspects & _READ_OPTION and lockstep:
                    skip_breakless = fixed
            if best_option < 0 and not board.options.remove(lead, option - first):
                return False
            option = prices.following(lead, option)
        if best_option >= 0:
            self._record(lead, best_option, price, breach)
        return best_option >= 0

    def _score_team(self, lead: int, option: int, lockstep: bool) -> float:
        search, size = self._search, self._board.members[lead]
        score, copies = 0.0, size if lockstep else 1
        care = _CARE if self._board.agenda.thorough else 1
        self._price = self._breach = self._aspects = 0
        for shift in range(lead, lead + (1 if lockstep else size)):
            if not lockstep:
                search.load(shift)
            effort = search.effort
            passed = search.search(option, self._allowed(_EFFORT, care))
            if not passed and care < self._care:
                passed = search.search(option, _EFFORT * self._care)
            self._aspects |= search.aspects if search.effort > effort else _READ_OPTION
            if not passed:
                return _NEVER
            score += search.best * copies
            self._price += search.price * copies
            self._breach += search.breach * copies
        return score

    def _allowed(self, effort: int, care: int) -> int:
        is_hasty = self.is_hasty and self._search.is_fussy and care == 1
        return _HASTY_EFFORT if is_hasty else effort * care

    def _record(self, lead: int, option: int, price: int, breach: int) -> None:
        board = self._board
        cheapest = board.cheapest(lead) if option >= 0 else -1
        self._chosen.set(lead, option)
        self.price.set(lead, price)
        self.breach.set(lead, breach)
        if not self._prices.is_flat:
            size, catalogue = board.members[lead], board.catalogue
            full = self._prices.price[option] if option >= 0 else 0
            self._premiums.set(lead, (full - catalogue.cost[option]) * size if option >= 0 else 0)
            self._prices.markup.set(
                lead, (full - catalogue.cost[cheapest]) * size if option >= 0 else 0
            )
        if option == cheapest:
            self.outbid.discard(lead)
            self._upgrade.set(lead, 0)
        else:
            self.outbid.add(lead)
            rise = board.catalogue.cost[option] - board.catalogue.cost[cheapest]
            self._upgrade.set(lead, rise * board.members[lead])
        if option < 0:
            self._stamps.set(lead, 0)
            self.stamped.fire(0)
        self.supported.fire(lead)

    def _fingerprint(self, lead: int) -> int:
        board = self._board
        self._print.restart()
        self._print.add(board.day[lead])
        self._print.add(board.options.digest(lead))
        for number in range(board.catalogue.most_breaks):
            self._print.add(board.pin(lead, number))
        for shift in range(lead, lead + board.members[lead]):
            self._print.add(-2 - board.person[shift])
            piece = board.routes.first(shift)
            while piece < board.pieces.count:
                self._print.add(piece * 1048573 + board.pieces.length[piece])
                self._print.add(board.starts.lo[piece] * 1048573 + board.starts.hi[piece])
                piece = board.routes.next[piece]
        return self._print.value()


def _fold(board: Board, evaluators: Sequence[OptionEvaluator]) -> OptionPrices:
    """Adds what weighted rules charge to the prices, and has what hard ones forbid removed."""
    prices = list(board.catalogue.cost)
    for evaluator in evaluators:
        for option, amount in enumerate(evaluator.amounts):
            if amount:
                premium = price_of(amount, evaluator.unit_price, evaluator.dearest)
                prices[option] = (
                    FORBIDDEN if evaluator.hard else min(prices[option] + premium, FORBIDDEN)
                )
        if evaluator.hard and any(evaluator.amounts):
            OptionFilter(board, evaluator)
    found = OptionPrices(board, prices)
    if not found.is_flat:
        board.screens.add(found)
    return found


class OptionChoice(Brancher):
    """At a step's end, removes the options that were outbid, so that the chosen one is priced."""

    def __init__(self, board: Board, propagator: TimetableRules) -> None:
        self._board = board
        self._propagator = propagator

    def branch(self, choices: Choices) -> bool:
        if not self._propagator.outbid.size():
            return False
        choices.add(0.0, 0.0, self._propagator.outbid.items[0])
        return True

    def apply(self, lead: int, b: int, c: int, d: int) -> bool:
        board = self._board
        while board.cheapest(lead) != self._propagator.chosen[lead]:
            board.options.remove(lead, board.options.first(lead))
        return True


class CureScreen(Screen):
    """Has the search try a piece first on shifts whose violations it might cure."""

    def __init__(
        self, board: Board, price: ObjectiveTerm, breach: ObjectiveTerm, by_lead: bool
    ) -> None:
        super().__init__()
        self._board = board
        self._price = price
        self._breach = breach
        self._by_lead = by_lead

    def surcharge(self, piece: int, shift: int, day: int) -> float:
        board = self._board
        entry = board.lead[shift] if self._by_lead else shift
        penalty = self._price.entries[entry] + self._breach.weight * self._breach.entries[entry]
        if penalty == 0 or board.agenda.thorough or board.touched.contains(board.lead[shift]):
            return -penalty
        return -penalty if board.random.chance(_GLANCE) else 0.0
