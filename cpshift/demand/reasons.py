"""Why a design leaves a task uncovered."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress

from cpshift.coverage.variants import GRACE
from cpshift.demand.grid import Grid
from cpshift.demand.pricing import VariantPricing
from cpshift.kernel.arrays import floats
from cpshift.model.plan import Unassigned
from cpshift.runtime.budget import Budget, OutOfTime

_NOT_PLACED = "not placed: the search found no lawful way to cover it for less than its penalty"
_IMPOSSIBLE = "no shift could ever do this, because none is on duty, qualified and free for it"


def explained(
    grid: Grid, unassigned: list[Unassigned], budget: Budget | None = None
) -> list[Unassigned]:
    """The same seats, with reasons. A task is called impossible only if that is shown in time."""
    reasons = dict.fromkeys((item.task for item in unassigned), _NOT_PLACED)
    if reasons and grid.is_complete:
        with suppress(OutOfTime):
            for name in _impossible(grid, list(reasons), budget):
                reasons[name] = _IMPOSSIBLE
    return [item.model_copy(update={"reason": reasons[item.task]}) for item in unassigned]


def _impossible(grid: Grid, names: list[str], budget: Budget | None) -> Iterator[str]:
    """Those of these tasks that no variant takes, even if nothing else pays."""
    prices = floats(len(grid.tasks))
    pricing, longest = VariantPricing(grid, prices, budget), max(map(len, grid.spans), default=0)
    number = {task.id: at for at, seats in enumerate(grid.seats) for task, _ in seats}
    starts = [span.start for span in grid.spans]
    for name in names:
        if budget is not None:
            budget.require_time(GRACE)
        steps, prices[number[name]] = grid.task_steps[number[name]], 1
        pricing.prepare(0, 0)
        near = range(bisect_left(starts, steps.stop - longest), bisect_right(starts, steps.start))
        spanning = (variant for variant in near if steps.stop <= grid.spans[variant].stop)
        if not any(pricing.earnings(variant) > 0 for variant in spanning):
            yield name
        prices[number[name]] = 0
