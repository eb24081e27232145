from collections.abc import Iterator

from cpshift import Limit, PlanRule, SymbolicPlan, TaskMatch, TaskView


class AllSeatsOrNone(PlanRule):
    """A task for several workers is covered in full, or not at all."""

    name = "all_seats_or_none"
    tasks: TaskMatch = TaskMatch()
    """By default, every task."""

    def binds(self, task: TaskView) -> bool:
        return task.workers > 1 and self.tasks(task)

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        missing = plan.tasks(self.binds).seats_missing
        yield (missing <= 0).saying("is covered, but for {value} of its seats")
