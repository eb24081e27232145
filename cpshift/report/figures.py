"""The page's tables and its chart of cost over time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.api.facts import Duty
from cpshift.model.plan import Plan
from cpshift.model.roster import Roster

_WIDTH, _HEIGHT = 420, 150  # of the chart's plot


class LengthGroup(NamedTuple):
    """Shifts of one length."""

    name: str
    shifts: int
    cost: float
    types: list[tuple[str, int]]


class Chart(NamedTuple):
    """The incumbent's cost over the time of the search."""

    line: str  # an SVG path
    top: float  # the cost at the top of the plot
    bottom: float
    seconds: float
    bound_at: float | None  # the lower bound's y coordinate


def shift_mix(duties: Sequence[Duty]) -> Iterator[LengthGroup]:
    options = [duty.option for duty in duties if duty.option]
    for length in sorted({option.end - option.start for option in options}):
        alike = [option for option in options if option.end - option.start == length]
        types = sorted(Counter(option.shift_type.id for option in alike).items())
        name = "{}:{:02} h".format(*divmod(length, 60))
        yield LengthGroup(name, len(alike), sum(option.cost for option in alike), types)


def cost_over_time(plan: Plan | Roster, total: float, bound: float | None) -> Chart | None:
    """None if the plan has no history, or is no longer the one that the history led to."""
    history = plan.stats.history if plan.stats else []
    if not plan.stats or not history or abs(history[-1][1] - total) > 1e-6 * max(1, total):
        return None
    # The first plans may pay penalties, which would flatten the rest.
    history = [point for point in history if point[1] <= 2 * total + 1e-9]
    seconds = max(plan.stats.seconds, history[-1][0], 0.01)
    top, bottom = history[0][1], total if bound is None else bound

    def height(cost: float) -> float:
        return round(_HEIGHT * ((top - cost) / (top - bottom) if top > bottom else 0.5), 1)

    steps = "".join(f"H{_WIDTH * at / seconds:.1f}V{height(cost)}" for at, cost in history[1:])
    line = f"M{_WIDTH * history[0][0] / seconds:.1f} {height(top)}{steps}H{_WIDTH}"
    return Chart(line, top, bottom, seconds, None if bound is None else height(bound))
