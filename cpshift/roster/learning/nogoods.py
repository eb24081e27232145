"""The nogoods that have been learned about a run's opaque rules.

In go rosters that a search has found. Out come forms that a line model can hold.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

from cpshift.api.limits.line_evaluation import line_excesses
from cpshift.api.lines import LineView
from cpshift.api.rulebook import BoundRule
from cpshift.model.period import Owner
from cpshift.roster.learning.bounds import BoundLearner, LearnedBound
from cpshift.roster.learning.oracle import Line, Oracle, clause_of, without, worked_days
from cpshift.roster.learning.patterns import Kinds, Pattern, PatternLearner
from cpshift.roster.limits.compiler import LimitCompiler
from cpshift.roster.rule_forms import HeldForm, binds
from cpshift.roster.run import RosterRun, Tour
from cpshift.runtime.budget import Budget

Owners = frozenset[str]
_PATIENCE = 12  # cores in a row that teach nothing, after which a clause is left for this roster
_MOST_WITNESSES = 60  # lawful lines that a new bound is held against
_MOST_PATTERNS = 80  # of one clause


class _Judged(NamedTuple):
    """A line that a search has found, with the clauses of one rule that it breaks."""

    rule: BoundRule
    owner: Owner
    line: Line
    broken: list[str]


class _Clause:
    """What is known about the violations of one rule that have one message."""

    def __init__(self, bound_learner: BoundLearner) -> None:
        self.bound_learner = bound_learner
        self.bounds: dict[tuple[Hashable, Owners], LearnedBound] = {}
        self.patterns: list[tuple[Pattern, Owners]] = []
        self.idle = 0  # cores since the last one that taught something


class Nogoods:
    def __init__(self, run: RosterRun) -> None:
        self._run, self._day_options, self._period = run, run.day_options, run.day_options.period
        self._kinds = Kinds(run.day_options)
        self._clauses: dict[tuple[BoundRule, str], _Clause] = defaultdict(
            lambda: _Clause(BoundLearner(run.random))
        )
        self._compiled: dict[LearnedBound, HeldForm | None] = {}
        self._judged: list[_Judged] = []
        self.count = 0  # of all that were learned, those since replaced by tighter ones too

    def learn(self, tours: Sequence[Tour], budget: Budget) -> bool:
        """From the lines that break a rule. Returns whether it learned anything."""
        before, duties = self.count, self._day_options.duties
        for clause in self._clauses.values():
            clause.idle = 0
        judged = []
        for at, path, _ in tours:
            owner = self._run.owners[at]
            line = [duty and duty.option for duty in map(duties.__getitem__, path)]
            for rule in self._run.builder.opaque:
                found = rule.check_line(self._period, owner, line)
                judged.append(_Judged(rule, owner, line, [*dict.fromkeys(map(clause_of, found))]))
        self._judged += judged
        for rule, owner, line, broken in judged:
            for name in broken:
                oracle = Oracle(self._day_options, rule, owner, name, len(line))
                self._learn_line(self._clauses[rule, name], oracle, line, budget)
        return self.count > before

    def forms(self) -> list[HeldForm]:
        forms: list[HeldForm | None] = []
        for number, clause in enumerate(self._clauses.values()):
            for (_, owners), bound in clause.bounds.items():
                if bound not in self._compiled:
                    compiler = LimitCompiler(self._day_options, "a guess", bound.price)
                    form = compiler.form(bound.limit, len(self._compiled))
                    self._compiled[bound] = HeldForm(form, owners) if form else None
                forms.append(self._compiled[bound])
            for owners in dict.fromkeys(owners for _, owners in clause.patterns):
                patterns = [pattern for pattern, own in clause.patterns if own == owners]
                forms.append(HeldForm(self._kinds.machine(patterns, f"guess {number}"), owners))
        return [form for form in forms if form]

    def _learn_line(self, clause: _Clause, oracle: Oracle, line: Line, budget: Budget) -> None:
        """From one core after another, each of which is then taken out of the line."""
        if oracle.violations([None] * len(line)):
            if clause.idle < _PATIENCE and not self._is_known(clause, oracle.owner, line):
                self._add_bound(clause, oracle, line, clause.bound_learner.floor(oracle, line))
            clause.idle += 1
            return
        is_known = partial(self._is_known, clause, oracle.owner)
        while clause.idle < _PATIENCE and not budget.is_spent() and oracle.violations(line):
            core, before = oracle.core(line), self.count
            if not is_known(core):
                self._generalise(clause, oracle, core)
            elif not is_known(line):
                self._generalise(clause, oracle, core := oracle.new_core(line, is_known))
            clause.idle = 0 if self.count > before else clause.idle + 1
            line = without(line, worked_days(core))

    def _generalise(self, clause: _Clause, oracle: Oracle, core: Line) -> None:
        """A core that is unlawful only after this owner's previous shifts is learned for them."""
        anybody = oracle.of(_unburdened(oracle.owner))
        is_general = bool(anybody.violations(core))
        bound = clause.bound_learner.generalise(anybody, core) if is_general else None
        if self._add_bound(clause, anybody, core, bound):
            return
        if len(clause.patterns) < _MOST_PATTERNS:
            asked = anybody if is_general else oracle
            learner = PatternLearner(asked, self._kinds, self._run.random, core)
            if pattern := learner.generalise(is_general):
                owners = self._owners(oracle, core) if is_general else frozenset([oracle.owner.id])
                clause.patterns.append((pattern, owners))
                self.count += 1

    def _add_bound(
        self, clause: _Clause, oracle: Oracle, line: Line, bound: LearnedBound | None
    ) -> bool:
        """Refuses a bound that goes too far: one that forbids a line which the clause passed."""
        if bound is None:
            return False
        owners = self._owners(oracle, line)
        passed = [
            one
            for one in self._judged
            if one.rule is oracle.rule
            and one.owner.id in owners
            and oracle.clause not in one.broken
        ]
        if any(self._forbids(bound, one.owner, one.line) for one in passed[:_MOST_WITNESSES]):
            return False
        clause.bounds[bound.key, owners] = bound
        self.count += 1
        return True

    def _forbids(self, bound: LearnedBound, owner: Owner, line: Line) -> bool:
        excesses = line_excesses(bound.limit, LineView(self._period, owner, line))
        return any((one.day or 0) >= 0 for one in excesses)

    def _owners(self, oracle: Oracle, line: Line) -> Owners:
        """Those for whom the line is unlawful."""
        bound = (owner for owner in self._run.owners if binds(oracle.rule, owner))
        return frozenset(one.id for one in bound if oracle.of(_unburdened(one)).violations(line))

    def _is_known(self, clause: _Clause, owner: Owner, line: Line) -> bool:
        for (_, owners), bound in clause.bounds.items():
            if owner.id in owners and self._forbids(bound, owner, line):
                return True
        own = (pattern for pattern, owners in clause.patterns if owner.id in owners)
        return any(self._kinds.matches(pattern, line) for pattern in own)


def _unburdened(owner: Owner) -> Owner:
    """Without previous shifts and absences, so that what is learned holds on any day."""
    return owner._replace(past=(), absent=frozenset(), leave=())
