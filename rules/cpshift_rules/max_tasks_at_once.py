from collections.abc import Iterator

from pydantic import Field, NonNegativeInt

from cpshift import Limit, PlanRule, SymbolicPlan, TaskMatch


class MaxTasksAtOnce(PlanRule):
    """At most `limit` seats of some tasks are worked at once, as when each needs a vehicle."""

    name = "max_tasks_at_once"
    monotone = True
    limit: NonNegativeInt = Field(examples=[1, 2])
    tasks: TaskMatch = Field(default=TaskMatch(), examples=[{}, {"qualification": "fuel"}])
    """By default, every task."""
    same: str | None = Field(default=None, examples=[None, "flight"])
    """An attribute, such as a pier: the limit holds for each of its values."""

    def limits(self, plan: SymbolicPlan) -> Iterator[Limit]:
        at_once = plan.tasks(self.tasks).count.at_each_moment
        counted = at_once if self.same is None else at_once.per_label(self.same)
        yield (counted <= self.limit).saying("{value} seats are worked{where}, above {bound}")
