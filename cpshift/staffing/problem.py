"""The problem of a plan with people."""

from __future__ import annotations

from cpshift.model.calendar import Option
from cpshift.model.problem import Problem
from cpshift.model.scenario import Scenario
from cpshift.model.staffed import with_wages
from cpshift.staffing.constraint import Staffing
from cpshift.staffing.workforce import Workforce


class WithPeople(Problem):
    """Its options are those that somebody may work, at the least that they cost with anybody.

    Without its constraint it is therefore a relaxation, and a lower bound for that one holds.
    """

    constraints = (Staffing,)
    workforce: Workforce

    def employ(self, workforce: Workforce) -> None:
        """A subclass calls this before `Problem.__init__`."""
        self.workforce, self.people = workforce, workforce.people

    def usual_cost(self, option: Option) -> float:
        """With a mean wage. Else one salaried person would make all lengths look equally cheap."""
        return option.cost + self.workforce.mean_premium[self.workforce.move_of(option)]

    def shifts_to_keep_ready(self) -> tuple[int, int]:
        """Terms such as a least number of hours can call for shifts without tasks."""
        singles, teams = super().shifts_to_keep_ready()
        return singles + len(self.people) * self.workforce.days, teams

    def _usable(self, options: list[Option]) -> list[Option]:
        return super()._usable(self.workforce.priced(options))

    def _scale(self) -> float:
        self.prices = with_wages(self.prices, self.scenario, self.workforce.checker.needs.dearest)
        return super()._scale()


class StaffedProblem(WithPeople):
    def __init__(self, scenario: Scenario, workforce: Workforce) -> None:
        self.employ(workforce)
        super().__init__(scenario)
