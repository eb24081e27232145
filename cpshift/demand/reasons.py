"""Why a design leaves a task uncovered."""

from __future__ import annotations

from cpshift.demand.grid import Grid
from cpshift.demand.pricing import Pricing
from cpshift.model.plan import Unassigned


def explained(grid: Grid, unassigned: list[Unassigned]) -> list[Unassigned]:
    """Each uncovered task is offered alone to every variant."""
    if not unassigned:
        return []
    pricing, number = (
        Pricing(grid),
        {t.id: at for at, seats in enumerate(grid.seats) for t, _ in seats},
    )
    reasons = {}
    for name in {item.task for item in unassigned}:
        steps, pricing.task_price[number[name]] = grid.task_steps[number[name]], 1
        pricing.prepare(0, 0)
        spanning = (
            at for at, s in enumerate(grid.spans) if s.start <= steps.start and steps.stop <= s.stop
        )
        is_possible = any(pricing.earnings(variant) > 0 for variant in spanning)
        pricing.task_price[number[name]] = 0
        reasons[name] = (
            "not placed: the search found no lawful way to cover it for less than its penalty"
            if is_possible or not grid.is_complete
            else "no shift could ever do this, because none is on duty, qualified and free for it"
        )
    return [item.model_copy(update={"reason": reasons[item.task]}) for item in unassigned]
