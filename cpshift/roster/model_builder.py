"""The model builder: turns each owner's terms, wishes and rules into a `LineModel`.

What is about the order of days becomes one automaton, what is about sums becomes counters, and what
is about a single day becomes the price of a move, which is infinite if the move is not allowed.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Collection, Hashable, Iterator, Sequence
from copy import copy

import numpy as np
from numpy.typing import NDArray

from cpshift.api.rulebook import BoundRule
from cpshift.kernel.arrays import Floats, Ints, ints_of
from cpshift.model.errors import InputError
from cpshift.model.period import Owner
from cpshift.roster.automata import Automaton, Tabulator, TooLargeError
from cpshift.roster.barring import ABSENCES, Marks, barred_moves
from cpshift.roster.baseline import PINNED, Baseline
from cpshift.roster.counters import MINUTES, Cap, Resource, counters_of, in_minutes
from cpshift.roster.day_options import ABSENT, DayOptions, ShiftMove
from cpshift.roster.line_model import LineModel, Network
from cpshift.roster.moves import Moves
from cpshift.roster.rule_forms import RuleForms
from cpshift.roster.rule_forms import cap_of as cap_of
from cpshift.roster.rule_forms import follows as follows
from cpshift.roster.state_machines import StateMachine, machines_of

_MOST_TABLED_MOVES = 2500  # on curves; with more, the search is annealing, which needs no tables


class LineModelBuilder:
    """Each hard requirement has a label. To find a conflict, models are built `without` some.

    If it `may_count_rest`, a large model for named staff holds rest and start changes as numbers.
    People who differ only in those then share an automaton, and it has far fewer states.
    """

    PAST = "the previous shifts"

    def __init__(
        self,
        day_options: DayOptions,
        baseline: Baseline | None = None,
        may_count_rest: bool = False,
    ) -> None:
        self.baseline = baseline  # an old roster to stay close to
        self.day_options, self.needs, self.owners = (
            day_options,
            day_options.needs,
            day_options.period.owners,
        )
        self.moves = Moves(day_options)
        self._may_count_rest = may_count_rest and not day_options.period.cyclic
        is_large = self.needs.curves is not None and self.moves.count > _MOST_TABLED_MOVES
        self._counts_rest = self._may_count_rest and is_large
        self._alike_prices: dict[int, Floats] = {}  # shared in a large model, by their hash
        self._tabulator = Tabulator(day_options)
        self._wishes = self.needs.wishes()
        self.rules = RuleForms(day_options)
        self.groups: list[int] = []  # sets of curves, as bits
        self.carried_in = [(self._group(able), steps) for able, steps in self.needs.carried_in()]
        self._alike_groups: dict[Hashable, Ints] = {}
        self._groups = {owner.id: self._groups_of(owner) for owner in self.owners}

    @property
    def opaque(self) -> list[BoundRule]:
        """The roster rules that the models do not hold in full. Only `judge` knows them."""
        return self.rules.opaque

    def with_rules(self, rules: RuleForms) -> LineModelBuilder:
        """The same builder for other forms of the rules."""
        other = copy(self)
        other.rules = rules
        return other

    def line_models(
        self, owners: Sequence[Owner], without: Collection[str] = (), priced: bool = True
    ) -> list[LineModel]:
        """For the whole period, or for one week of a cycle. Unless `priced`, all is free."""
        # Owners with the same machines share an automaton.
        owners = [owner._replace(past=()) if self.PAST in without else owner for owner in owners]
        classes: dict[Hashable, list[Owner]] = {}
        for owner in owners:
            key = tuple((machine.label, machine.part) for machine in self._tabled(owner))
            classes.setdefault(key, []).append(owner)
        line_models = {}
        for alike in classes.values():
            machines = [m for m in self._tabled(alike[0]) if m.label not in without]
            automaton = self._automaton(
                [m for m in machines if priced or m.price == math.inf], alike
            )
            if automaton is None:  # a rule that leaves one automaton must leave all
                return self.line_models(owners, without, priced)
            network = Network(automaton)
            for owner, start in zip(alike, automaton.starts.tolist(), strict=True):
                self.day_options.require_time()
                counters = [one for one in self._counters(owner) if one.label not in without]
                counters = [one if priced else one.unpriced() for one in counters]
                price = self._prices(owner, without, priced)
                group, days = self._groups[owner.id], self.moves.days
                line_models[owner.id] = LineModel(
                    self.moves, network, start, price, group, owner.crew, counters, days
                )
                if self._counts_rest:
                    self._count_rest(line_models[owner.id], owner, without)
        return [line_models[owner.id] for owner in owners]

    def cycle(self, owner: Owner, week: LineModel, weeks: int) -> LineModel:
        """The line model of a whole cycle. Its mean hours are a counter too."""
        counters = self._counters(owner) + [cap.counter(7 * weeks) for cap in self.caps(owner)]
        if (mean := owner.terms.average_hours) is not None:
            slack = owner.terms.hours_tolerance or 0
            span = in_minutes(mean * weeks - slack, mean * weeks + slack)
            counters.append(Resource("", MINUTES, [span]))
        return LineModel(
            self.moves, week.network, -1, week.price, week.group, week.crew, counters, 7 * weeks
        )

    def caps(self, owner: Owner) -> list[Cap]:
        """The limits on the mean hours of a week that rules put on this owner."""
        return self.rules.caps(owner)

    def excess_steps(self, owner: Owner) -> list[float] | None:
        """For each priced limit on a sum, a price of which every charge for it is a multiple.

        None if the limit for overtime is not in whole minutes, so that its counter is not exact.
        """
        terms = owner.terms
        for span, price in (
            (terms.hours, terms.overtime_cost),
            (terms.weekly_hours, terms.weekly_overtime_cost),
        ):
            if price and span and span[1] is not None:
                rounded_up, rounded_down = in_minutes(span[1], span[1])
                if rounded_up != rounded_down:
                    return None
        grain = int(np.gcd.reduce(self.day_options.minutes))
        counters = self._counters(owner)
        if self.day_options.period.cyclic:  # where the limit of a cycle is a multiple of a week's
            counters += [cap.counter(7) for cap in self.caps(owner)]
        return [
            owner.crew
            * price
            * math.gcd(grain if one.measure == MINUTES else 1, *(span[end] for span in one.spans))
            for one in counters
            for end, price in enumerate((one.under_price, one.price))
            if price < math.inf
        ]

    def labels(self, owner: Owner) -> list[str]:
        """The labels of the owner's hard requirements."""
        found = [m.label for m in self._machines(owner) if m.price == math.inf]
        found += [counter.label for counter in self._counters(owner)]
        found += [label for label, _ in self._barred(owner)]
        return list(dict.fromkeys(found))

    def judge(self, owner: Owner, path: Sequence[int]) -> tuple[float, float]:
        """By the opaque rules: how far the line is from lawful, and its price."""
        options = [duty and duty.option for duty in map(self.day_options.duties.__getitem__, path)]
        breach = price = 0.0
        for rule in self.opaque:
            for one in rule.check_line(self.day_options.period, owner, options):
                if rule.is_hard:  # each counts for at least 1, and a smaller one for less
                    breach += 1 + math.log1p(one.amount) / 4
                price += (rule.rule.weight or 0) * owner.crew * one.amount
        return breach, price

    def _machines(self, owner: Owner) -> Iterator[StateMachine]:
        yield from machines_of(owner.terms, self.day_options.period.weekend)
        yield from self.rules.machines(owner)

    def _tabled(self, owner: Owner) -> Iterator[StateMachine]:
        """The machines that go into the automaton."""
        for machine in self._machines(owner):
            if not self._counts_rest or (machine.rest is None and machine.start_change is None):
                yield machine

    def _count_rest(self, line_model: LineModel, owner: Owner, without: Collection[str]) -> None:
        rest, start_change, until, clock = -1, -1, None, None
        for machine in self._machines(owner):
            if machine.label in without:
                continue
            if machine.rest is not None:
                rest, until = machine.rest, self._tabulator.start(machine, owner)
            if machine.start_change is not None:
                start_change, clock = machine.start_change, self._tabulator.start(machine, owner)
        line_model.count_rest(rest, start_change, until or 0, -1 if clock is None else clock)

    def _automaton(
        self, machines: Sequence[StateMachine], owners: Sequence[Owner]
    ) -> Automaton | None:
        """None if it proved too large, and the rest or a rule has been taken out of it."""
        whole = self._tabulator.automaton(StateMachine("", None, lambda *_: (None, 0)), owners)
        for machine in machines:
            try:
                own = self._tabulator.automaton(machine, owners)
                whole = whole.times(own, self.day_options.require_time)
            except TooLargeError:
                if self.rules.give_up(machine):
                    return None
                if self._may_count_rest and not self._counts_rest:
                    self._counts_rest = True
                    return None
                what = machine.label or "the prices of start changes"
                problem = f"roster: with {what} there are too many cases to tell apart"
                raise InputError([f"{problem}; offer fewer shifts, by a larger 'step'"]) from None
        return whole.recurrent() if whole.cyclic else whole

    def _counters(self, owner: Owner) -> list[Resource]:
        counters = [*counters_of(self.day_options, owner), *self.rules.counters(owner)]
        if not self.day_options.period.cyclic:
            days = self.moves.days - len(owner.absent)
            counters += [cap.counter(days) for cap in self.caps(owner)]
        return counters

    def _barred(self, owner: Owner) -> Iterator[tuple[str, Marks]]:
        yield from barred_moves(self.day_options, owner)
        if self.baseline and (is_barred := self.baseline.barred(owner)).any():
            yield PINNED, is_barred

    def _prices(self, owner: Owner, without: Collection[str], priced: bool) -> Floats:
        """Of each move, for the whole crew; infinite if the owner may not make it."""
        day_options = self.day_options
        prices = self._costs(owner) if priced else np.zeros(self.moves.count)
        absent = [] if ABSENCES in without else list(owner.absent)
        is_absence = np.isin(np.arange(len(prices)), np.array(day_options.first[:-1]) + ABSENT)
        prices[np.isin(day_options.day, absent) != is_absence] = math.inf
        for label, is_barred in self._barred(owner):
            if label not in without:
                prices[is_barred] = math.inf
        if owner.terms.shift_types is not None and not without:  # its machine would refuse them
            types = [-1, *map(day_options.type_names.index, owner.terms.shift_types)]
            prices[~np.isin(day_options.type, types)] = math.inf
        if self.needs.curves is None:
            for move, duty in enumerate(day_options.duties):
                if duty and not self._may_work(owner, duty, without):
                    prices[move] = math.inf
        own = array("d", data := prices.tobytes())
        if not self._counts_rest:
            return own
        shared = self._alike_prices.setdefault(hash(data), own)
        return shared if np.array_equal(shared, prices) else own

    def _costs(self, owner: Owner) -> NDArray[np.float64]:
        """Of each move, for the whole crew: its cost, wages, denied wishes and any change."""
        day_options = self.day_options
        wages = (owner.terms.wage or 0) * day_options.wage_minutes / 60
        costs: NDArray[np.float64] = owner.crew * (day_options.cost + wages)
        for day, wish, price in self._wishes[owner.id]:
            moves = slice(day_options.first[day], day_options.first[day + 1])
            works = day_options.type[moves] >= 0
            if wish.shift_type:
                works = day_options.type[moves] == day_options.type_names.index(wish.shift_type)
            costs[moves] += price * (works != (wish.wants == "work"))
        if self.baseline and self.baseline.change_cost:
            costs += self.baseline.change_cost * self.baseline.changes(owner)
        return costs

    def _may_work(self, owner: Owner, duty: ShiftMove, without: Collection[str]) -> bool:
        needs = self.needs
        if needs.surplus == math.inf and not self.day_options.demand[0][duty.rows.start]:
            return needs.label_of(duty.option.shift_type.id) in without
        return all(needs.holds(owner, skill, duty.option) for skill in duty.skills)

    def _groups_of(self, owner: Owner) -> Ints:
        """By move: the index in `groups` of the curves that the owner serves, or -1."""
        day_options, types = self.day_options, owner.terms.shift_types
        if self.needs.curves is None:
            by_type = [self._group((0,))] * len(day_options.type_names)
        else:
            by_type = [
                self._group(
                    self.needs.served(owner, name) if types is None or name in types else ()
                )
                for name in day_options.type_names
            ]
        expiries = owner.expiries if self.needs.curves else {}
        key = tuple(by_type), tuple(expiries.items())
        if key not in self._alike_groups:
            groups = np.array([*by_type, -1])[day_options.type]
            is_late = day_options.end > min(expiries.values(), default=math.inf)
            for move in np.flatnonzero(is_late & (groups >= 0)).tolist():
                if duty := day_options.duties[move]:
                    served = self.needs.served(owner, duty.option.shift_type.id, duty.option)
                    groups[move] = self._group(served)
            self._alike_groups[key] = ints_of(groups.tolist())
        return self._alike_groups[key]

    def _group(self, curves: Sequence[int]) -> int:
        bits = sum(1 << curve for curve in curves)
        if bits and bits not in self.groups:
            self.groups.append(bits)
        return self.groups.index(bits) if bits else -1
