from collections.abc import Iterator
from fnmatch import fnmatchcase

from pydantic import Field

from cpshift import Limit, PlanRule, Scenario, ShiftView, SymbolicPlan, TaskMatch, TaskView


class NoLoneTrainees(PlanRule):
    """A task for several workers has at least one who is no trainee."""

    name = "no_lone_trainees"
    trainees: list[str] = Field(min_length=1, examples=[["supervisor"]])
    """The shift types that trainees work, with * for any text."""
    tasks: TaskMatch = TaskMatch()
    """By default, every task."""

    def binds(self, task: TaskView) -> bool:
        return task.workers > 1 and self.tasks(task)

    def is_trained(self, shift: ShiftView) -> bool:
        return not any(fnmatchcase(shift.type, pattern) for pattern in self.trainees)

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        trained = plan.shifts(self.is_trained).tasks(self.binds).count.per_task
        yield (trained >= 1).saying("is done by trainees alone")

    def problems(self, scenario: Scenario) -> Iterator[str]:
        for pattern in self.trainees:
            if not any(fnmatchcase(kind.id, pattern) for kind in scenario.shift_types):
                yield f"trainees: no shift type is {pattern!r}; add it, or correct the name"
