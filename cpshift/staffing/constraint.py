"""The constraint that puts the staff on a board, and widens LNS steps with moves about people."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

import numpy as np

from cpshift.api.rulebook import bind_rules
from cpshift.kernel import Brancher
from cpshift.model.errors import NoPlanError
from cpshift.planning.constraint import Constraint
from cpshift.planning.neighbourhood import Neighbourhood
from cpshift.planning.planner import Planner
from cpshift.roster.conflicts import of_person
from cpshift.roster.local_search import fair_shares_of
from cpshift.roster.pricing import LinePricing
from cpshift.staffing.fairness import Fairness
from cpshift.staffing.filling import Filling
from cpshift.staffing.lines import Lines
from cpshift.staffing.matching import Matching, PeopleScreen
from cpshift.staffing.objections import Objections
from cpshift.staffing.skills import Skills

if TYPE_CHECKING:
    from cpshift.staffing.problem import WithPeople

_FILLING = 15  # the stage: after the placing of tasks, and before their timing
_SALTS = 1 << 16
# Shares of the steps of LNS.
_HAND_OVER = 0.25  # only give a shift to somebody else, where it matters who works it
_WITH_RETYPING = 0.3  # of those: the two people's other shifts may change their types
_OTHER_DAYS = 0.01  # also release a person's other days, at least
_OTHER_DAYS_IF_UNCOVERED = 0.3
_EJECTING = 0.2  # may take a shift from somebody; where nobody is free, that is slow to fail
_LOYAL = 0.7  # leave each shift with its person, if they can work it
_HOPEFUL = 0.2  # expect a new shift to replace a filler
_CARE, _MOST_CARE = 20, 200  # times the usual effort: in a careful step, and while all are
_FEW_SHIFTS = 3  # in a plan of so many, every second step is careful or takes other days along
_MOST_CONFLICTS = 10  # in a message


class Staffing(Constraint):
    name = "staff"
    is_careful = False  # set while the steps are few, so that each may look hard for people

    def post(self) -> None:
        board = self.board
        problem = cast("WithPeople", board.problem)
        self.workforce = workforce = problem.workforce
        self.lines = lines = Lines(board, workforce)
        self._require_lawful_lines()
        self._skills = skills = Skills(board, workforce.people)
        self._moves = [workforce.move_of(option) for option in problem.options]
        fairness = None
        if burdens := workforce.checker.claims.priced:
            fairness = Fairness(board, lines, fair_shares_of(workforce.day_options, burdens))
        self.matching = Matching(board, lines, skills, fairness, self._moves, self._versatility())
        self._screen = PeopleScreen(board, lines, skills)
        board.screens.add(self._screen)
        rules = bind_rules(problem.scenario, workforce.checker.plugins)
        self._objections = Objections(board, rules) if rules else None
        prices = workforce.prices
        self._are_alike = not (burdens or rules or lines.premiums.total()) and bool(
            ((prices == np.asarray(workforce.floor)) | (prices == math.inf)).all()
        )
        self._proposal: tuple[int, int] | None = None  # a shift and a person, for the next step

    def branchers(self) -> Iterable[tuple[int, Brancher]]:
        return [(_FILLING, Filling(self.board, self.lines, self._options_by_move()))]

    def propose(self, neighbourhood: Neighbourhood, shift: int, person: int) -> None:
        """In the next step this open shift goes to this person, if it can."""
        neighbourhood.loosen(shift)
        self._proposal = shift, person

    def widen(self, neighbourhood: Neighbourhood) -> None:
        board = self.board
        if not board.agenda.may_sample or self._proposal:  # the first marks the steps of LNS
            return
        seed, chance = neighbourhood.seed, board.random.chance
        shift = board.routes.owner[seed]
        if shift < 0:
            if chance(_OTHER_DAYS_IF_UNCOVERED) and (holders := self._skills.holders(seed)):
                self._add_days(neighbourhood, holders[board.random.below(len(holders))])
        elif chance(max(_OTHER_DAYS, self._smallness())):
            self._add_days(neighbourhood, board.person[shift])
            if chance(0.5):
                self._add_days(neighbourhood, board.random.below(self.lines.people))
        elif (self.lines.premiums.total() or not self._are_alike) and chance(_HAND_OVER):
            able = self._skills.able.to_list(shift)
            person = able[board.random.below(len(able))]
            neighbourhood.clear()
            self.propose(neighbourhood, shift, person)
            if chance(_WITH_RETYPING):
                for other in self._shifts_of(person) + self._shifts_of(board.person[shift]):
                    neighbourhood.loosen(other)

    def released(self, neighbourhood: Neighbourhood) -> None:
        board, matching = self.board, self.matching
        self.lines.tidy()
        matching.salt = board.random.below(_SALTS)
        matching.care = int(board.random.chance(_EJECTING))
        if self.is_careful:
            matching.care = _MOST_CARE
        elif board.agenda.partial or board.random.chance(self._smallness()):
            matching.care = _CARE
        matching.is_loyal = board.agenda.may_sample and board.random.chance(_LOYAL)
        self._screen.is_hopeful = not board.agenda.may_sample or board.random.chance(_HOPEFUL)
        if self._objections and self._objections.are_possible():
            matching.objection = self._objections.price
        if self._proposal and board.day[self._proposal[0]] >= 0:
            board.set_person(*self._proposal)
        self._proposal = None

    def pass_over_the_hopeless(self) -> None:
        """No step need try a seat for which nobody has the skills."""
        for seat in self.board.waiting.to_list():
            if not self._skills.holders(seat):
                self.board.waiting.discard(seat)

    def _smallness(self) -> float:
        return 0.5 * _FEW_SHIFTS / max(_FEW_SHIFTS, self.board.open_shifts())

    def _shifts_of(self, person: int) -> list[int]:
        """But for fillers."""
        shifts = (self.lines.work_on(person, day) for day in range(self.lines.days))
        return [shift for shift in shifts if shift >= 0]

    def _add_days(self, neighbourhood: Neighbourhood, person: int) -> None:
        """Some of the person's shifts, with uncovered work that might take their place."""
        board, shifts = self.board, self._shifts_of(person)
        share = max(2 * self._smallness(), 1 / max(1, len(shifts)))
        for shift in shifts:
            if board.random.chance(share):
                neighbourhood.add_shift(shift)
        if board.waiting.size():
            neighbourhood.add(board.waiting.items[board.random.below(board.waiting.size())])

    def _versatility(self) -> list[float]:
        """From 0 to 1: a person's work, if each skill's is shared among its holders."""
        people, minutes = self.workforce.people, Counter[str]()
        for task in self.board.problem.tasks:
            for skill in task.qualifications:
                minutes[skill] += task.length * task.workers
        shares = [0.0] * len(people)
        for skill, total in minutes.items():
            holders = [at for at, one in enumerate(people) if one.holds(skill)]
            for at in holders:
                shares[at] += total / len(holders)
        most = max(shares) or 1
        return [share / most for share in shares]

    def _options_by_move(self) -> list[tuple[int, int]]:
        catalogue = self.board.catalogue
        found = [(-1, -1)] * self.workforce.builder.moves.count
        for day in range(catalogue.days):
            for option in range(catalogue.first[day], catalogue.first[day + 1]):
                found[self._moves[option]] = day, option
        return found

    def _require_lawful_lines(self) -> None:
        """Each person has one line at least, whatever the tasks are."""
        workforce, reasons = self.workforce, list[str]()
        budget = workforce.day_options.budget
        for person in self.lines.unfilled.to_list():
            if self.lines.fillers_due(person) is not None or len(reasons) >= _MOST_CONFLICTS:
                continue
            line_model, owner = workforce.line_models[person], workforce.people[person]
            pricing = LinePricing(workforce.builder.moves, budget)
            if pricing.find(line_model, line_model.price).least == math.inf:
                reasons += of_person(workforce.builder, person, budget)
            else:
                labels = workforce.builder.labels(owner)
                labels += [f"rule {rule.label}" for rule in workforce.builder.opaque]
                reasons.append(f"{owner.id}: no line was found for: {'; '.join(labels)}")
        if reasons:
            raise NoPlanError("\n".join(["these people cannot keep to their terms:", *reasons]))


def staffing_of(planner: Planner) -> Staffing:
    """For the planner of a problem `WithPeople`."""
    return next(one for one in planner.constraints if isinstance(one, Staffing))
