from collections.abc import Hashable, Iterator

from cpshift import PlanRule, PlanView, ShiftView, TaskMatch, TaskView, Violation
from cpshift.planning import Blocks


class AllSeatsOrNone(PlanRule):
    """A task for several workers is covered in full, or not at all."""

    name = "all_seats_or_none"
    tasks: TaskMatch = TaskMatch()
    """By default, every task."""

    def binds(self, task: TaskView) -> bool:
        return task.workers > 1 and self.tasks(task)

    def groups(self, shift: ShiftView) -> list[Hashable]:
        return [task.id for task in shift.tasks if self.binds(task)]

    def check(self, plan: PlanView) -> Iterator[Violation]:
        parts = [task for shift in plan.shifts for task in shift.tasks if task.id == plan.group]
        task = parts[0]
        covered = sum(part.length for part in parts) / task.whole_length
        if covered < task.workers:
            message = f"has {covered:g} of its {task.workers} seats covered"
            yield self.violation(message, task.workers - covered, task=task, shift=plan.shifts[0])

    def post(self, blocks: Blocks) -> bool:
        return blocks.all_or_none(self.binds)
