"""Why a design leaves a task uncovered."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from cpshift.demand.grid import Grid
from cpshift.demand.pricing import VariantPricing
from cpshift.model.plan import Unassigned


def explained(grid: Grid, unassigned: list[Unassigned]) -> list[Unassigned]:
    """The same seats, with reasons. Each of their tasks is offered alone to every variant."""
    if not unassigned:
        return []
    pricing, longest = VariantPricing(grid), max(map(len, grid.spans), default=0)
    number = {task.id: at for at, seats in enumerate(grid.seats) for task, _ in seats}
    starts, reasons = [span.start for span in grid.spans], {}
    for name in {item.task for item in unassigned}:
        steps = grid.task_steps[number[name]]
        pricing.task_price[number[name]] = 1
        pricing.prepare(0, 0)
        near = range(bisect_left(starts, steps.stop - longest), bisect_right(starts, steps.start))
        is_possible = any(
            steps.stop <= grid.spans[variant].stop and pricing.earnings(variant) > 0
            for variant in reversed(near)
        )
        pricing.task_price[number[name]] = 0
        reasons[name] = (
            "not placed: the search found no lawful way to cover it for less than its penalty"
            if is_possible or not grid.is_complete
            else "no shift could ever do this, because none is on duty, qualified and free for it"
        )
    return [item.model_copy(update={"reason": reasons[item.task]}) for item in unassigned]
