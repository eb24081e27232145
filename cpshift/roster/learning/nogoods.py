"""The nogoods that have been learned about a run's opaque rules.

In go rosters that a search has found. Out come forms that a line model can hold.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence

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
_MOST_PATTERNS = 80  # of one clause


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
        self.count = 0  # of all that were learned, those since replaced by tighter ones too

    def learn(self, tours: Sequence[Tour], budget: Budget) -> bool:
        """From the lines that break a rule. Returns whether it learned anything."""
        before, duties = self.count, self._day_options.duties
        for clause in self._clauses.values():
            clause.idle = 0
        for at, path, _ in tours:
            owner = self._run.owners[at]
            line = [duty and duty.option for duty in map(duties.__getitem__, path)]
            for rule in self._run.builder.opaque:
                found = rule.check_line(self._period, owner, line)
                for name in dict.fromkeys(map(clause_of, found)):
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
        while clause.idle < _PATIENCE and not budget.is_spent() and oracle.violations(line):
            core, before = oracle.core(line), self.count
            if not self._is_known(clause, oracle.owner, core):
                self._generalise(clause, oracle, core)
            clause.idle = 0 if self.count > before else clause.idle + 1
            line = without(line, worked_days(core))

    def _generalise(self, clause: _Clause, oracle: Oracle, core: Line) -> None:
        """A core that is unlawful only after this owner's previous shifts is learned for them."""
        anybody = oracle.of(_unburdened(oracle.owner))
        is_general = bool(anybody.violations(core))
        if is_general and (bound := clause.bound_learner.generalise(anybody, core)):
            self._add_bound(clause, anybody, core, bound)
        elif len(clause.patterns) < _MOST_PATTERNS:
            asked = anybody if is_general else oracle
            learner = PatternLearner(asked, self._kinds, self._run.random, core)
            if pattern := learner.generalise(is_general):
                owners = self._owners(oracle, core) if is_general else frozenset([oracle.owner.id])
                clause.patterns.append((pattern, owners))
                self.count += 1

    def _add_bound(
        self, clause: _Clause, oracle: Oracle, line: Line, bound: LearnedBound | None
    ) -> None:
        if bound:
            clause.bounds[bound.key, self._owners(oracle, line)] = bound
            self.count += 1

    def _owners(self, oracle: Oracle, line: Line) -> Owners:
        """Those for whom the line is unlawful."""
        bound = (owner for owner in self._run.owners if binds(oracle.rule, owner))
        return frozenset(one.id for one in bound if oracle.of(_unburdened(one)).violations(line))

    def _is_known(self, clause: _Clause, owner: Owner, line: Line) -> bool:
        view = LineView(self._period, owner, line)
        for (_, owners), bound in clause.bounds.items():
            excesses = line_excesses(bound.limit, view)
            if owner.id in owners and any((one.day or 0) >= 0 for one in excesses):
                return True
        own = (pattern for pattern, owners in clause.patterns if owner.id in owners)
        return any(self._kinds.matches(pattern, line) for pattern in own)


def _unburdened(owner: Owner) -> Owner:
    """Without previous shifts and absences, so that what is learned holds on any day."""
    return owner._replace(past=(), absent=frozenset(), leave=())
