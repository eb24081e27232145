"""The objective of a plan: its real cost, plus surrogate terms that only steer the search.

Each part is an `ObjectiveTerm` that some propagator keeps up to date. Surrogate terms lead the
search across the plateaus on which real cost does not change, and are never reported.
"""

from __future__ import annotations

from operator import itemgetter

from cpshift.kernel.arrays import doubled_floats, floats, ints
from cpshift.kernel.trail import Cells, Trail

_UNAFFORDABLE = 1e300


class ObjectiveTerm:
    """A reversible sum, with an entry for each shift, seat or limit."""

    def __init__(self, trail: Trail, size: int, whole: Cells | None = None) -> None:
        self._entries = Cells(trail, ints(size))
        self._total = Cells(trail, ints(1))
        self._whole = whole  # a larger sum that this is a part of
        self.entries = self._entries.values
        self.weight = 0.0  # what one unit now counts for in the search, besides any real cost

    def total(self) -> int:
        return self._total.values[0]

    def nonzero(self) -> list[int]:
        found: list[int] = []
        if not self.total():
            return found
        for entry in range(len(self.entries)):
            if self.entries[entry]:
                found.append(entry)
        return found

    def set(self, entry: int, value: int) -> None:
        change = value - self.entries[entry]
        if change:
            self._entries.set(entry, value)
            self._total.add(0, change)
            if self._whole is not None:
                self._whole.add(0, change)


class PlanObjective:
    """Cost is in whole money units. While a step is under way it is a lower bound."""

    def __init__(self, trail: Trail) -> None:
        self.parts: list[tuple[str, ObjectiveTerm]] = []
        self._trail = trail
        self._cost = Cells(trail, ints(1))
        self._breach = Cells(trail, ints(1))
        self._origin = 0
        self._ceiling = -1
        self._waived = ObjectiveTerm(trail, 0)
        self._steering: list[ObjectiveTerm] = []
        self._full_weights = floats(4)
        self._curable: list[ObjectiveTerm] = []
        self._breaches: list[ObjectiveTerm] = []
        self.breach_weight = 0.0
        self._tie_breaks: list[tuple[int, ObjectiveTerm, bool]] = []

    def cost_part(self, name: str, size: int) -> ObjectiveTerm:
        """A term of money. `name` is the part of a plan's cost that it must agree with."""
        term = ObjectiveTerm(self._trail, size, self._cost)
        self.parts.append((name, term))
        return term

    def curable_cost(self, name: str, size: int) -> ObjectiveTerm:
        """A part of the cost that later decisions may lower again."""
        term = self.cost_part(name, size)
        self._curable.append(term)
        return term

    def breaches(self, size: int) -> ObjectiveTerm:
        """A term of violations of hard rules, which the search may pass through but not end on."""
        term = ObjectiveTerm(self._trail, size, self._breach)
        term.weight = self.breach_weight
        self._breaches.append(term)
        return term

    def weigh_breaches(self, weight: float) -> None:
        self.breach_weight = weight
        for term in self._breaches:
            term.weight = weight

    def breach(self) -> int:
        return self._breach.values[0]

    def curable(self) -> float:
        """The part of `value` that later decisions may take away."""
        value = self.breach_weight * self.breach()
        for term in self._curable:
            value += term.total()
        return value

    def surrogate(self, size: int, weight: float) -> ObjectiveTerm:
        """A term that leads the search across plateaus, at `weight` money units each."""
        term = ObjectiveTerm(self._trail, size)
        term.weight = weight
        if len(self._steering) == len(self._full_weights):
            self._full_weights = doubled_floats(self._full_weights)
        self._full_weights[len(self._steering)] = weight
        self._steering.append(term)
        return term

    def guide(self, size: int, weight: float) -> ObjectiveTerm:
        """The name of `surrogate` in release 0.1.0."""
        return self.surrogate(size, weight)

    def reweigh(self, surrogate: ObjectiveTerm, weight: float) -> None:
        """Changes a surrogate term's full weight."""
        self._full_weights[self._steering.index(surrogate)] = surrogate.weight = weight

    def tie_break(
        self, size: int, weight: float, order: int, per_shift: bool = False
    ) -> ObjectiveTerm:
        """A surrogate that also decides between plans of equal cost. Lower orders go first."""
        term = self.surrogate(size, weight)
        self._tie_breaks.append((order, term, per_shift))
        self._tie_breaks.sort(key=itemgetter(0))
        return term

    def steer(self, surrogates: float, tie_breaks: float) -> None:
        """Sets each steering term to this share of its full weight."""
        for at in range(len(self._steering)):
            term = self._steering[at]
            share = surrogates
            for _, other, _ in self._tie_breaks:
                if other is term:
                    share = tie_breaks
            term.weight = share * self._full_weights[at]

    def cost(self) -> int:
        return self._cost.values[0]

    def rank(self, shifts: int) -> tuple[float, ...]:
        """Of two plans, the one with the lower rank is better."""
        ties = [t.total() / max(1, shifts if mean else 1) for _, t, mean in self._tie_breaks]
        return (self.breach(), self.cost(), *ties)

    def rebase(self) -> None:
        """Measures `value` from the present cost, so that it stays exact however high that is."""
        self._origin = self._counted()

    def set_ceiling(self, ceiling: int, waived: ObjectiveTerm) -> None:
        """From now on `value` leaves one part of the cost out, and caps the rest. -1 ends that."""
        self._ceiling, self._waived = ceiling, waived

    def has_ceiling(self) -> bool:
        return self._ceiling >= 0

    def affords(self, rise: int) -> bool:
        return self._ceiling < 0 or self._counted() + rise <= self._ceiling

    def _counted(self) -> int:
        return self.cost() - self._waived.total() if self._ceiling >= 0 else self.cost()

    def value(self) -> float:
        if not self.affords(0):
            return _UNAFFORDABLE
        value = self._counted() - self._origin + self.breach_weight * self.breach()
        for term in self._steering:
            value += term.weight * term.total()
        return value
