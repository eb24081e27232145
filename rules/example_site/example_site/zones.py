"""A whole feature: security zones. A shift may enter one zone, and needs a pass for it."""

from collections.abc import Iterator, Sequence
from typing import cast

from pydantic import BaseModel, Field

from cpshift import Violation, hookimpl
from cpshift.features import Charge, Duty, Entry, Feature, Money, PlanFacts, Task, Tie, TypeOnDay
from cpshift.kernel import Propagator
from cpshift.planning import Board, Constraint


class ZoneOfTask(BaseModel):
    zone: str | None = Field(default=None, description="The security zone that it lies in.")


class PriceOfPass(BaseModel):
    pass_cost: Money = Field(default=0, description="Paid for each shift that enters a zone.")


def zone_of(task: Task) -> str | None:
    return cast(ZoneOfTask, task).zone


# For the search


class OneZone(Propagator):
    """Runs for a shift whenever its route changes."""

    def __init__(self, board: Board) -> None:
        super().__init__(board.engine, board.shifts)
        problem = board.problem
        self.board = board
        self.zones = [zone_of(task) for task in problem.tasks]
        self.price = problem.money(cast(PriceOfPass, problem.scenario).pass_cost)
        self.passes = board.objective.cost_part("zones", board.shifts)
        board.routes.changed.subscribe(self)

    def propagate(self, shift: int) -> bool:
        tasks = [self.board.pieces.task[piece] for piece in self.board.routes.members(shift)]
        entered = {self.zones[task] for task in tasks} - {None}
        self.passes.set(shift, self.price * len(entered))
        return len(entered) <= 1

    def reason(self) -> str:
        return "the shift would enter two security zones"


class ZoneConstraint(Constraint):
    def post(self) -> None:
        OneZone(self.board)


# For the checker, which works all of it out again


def zones_entered(duty: Duty) -> list[str]:
    return sorted({zone for task in duty.tasks if (zone := zone_of(task))})


class Zones(Feature):
    """A shift enters at most one security zone, and pays for a pass to it."""

    name = "zones"
    task_fields = ZoneOfTask
    scenario_fields = PriceOfPass
    constraint = ZoneConstraint
    keeps_bounds = True  # it only forbids plans, and adds to their cost

    def check_shift(self, duty: Duty) -> Iterator[Violation]:
        if len(zones := zones_entered(duty)) > 1:
            yield duty.violation(self.name, f"enters the zones {' and '.join(zones)}")

    def charges(self, plan: PlanFacts) -> Iterator[Charge]:
        price = cast(PriceOfPass, self.scenario).pass_cost
        for duty in plan.duties:
            yield Charge(price * len(zones_entered(duty)))

    def ties(self, offered: Sequence[TypeOnDay]) -> list[Tie]:
        return []  # no shift depends on another

    def explain(self, plan: PlanFacts, duty: Duty, entry: Entry) -> Iterator[str]:
        if entry.task and (zone := zone_of(entry.task)):
            yield f"its shift needs a pass for the zone {zone}"


@hookimpl
def cpshift_features() -> list[type[Feature]]:
    return [Zones]
