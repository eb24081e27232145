"""The incumbent of one independent part of a scenario, which can be cut into windows of time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cpshift.api.manager import Plugins
from cpshift.check.checker import Checker
from cpshift.model.plan import Plan
from cpshift.model.scenario import Scenario
from cpshift.planning.patterns import ShiftPattern
from cpshift.runtime.incumbent import Incumbent, WorkerReport, better
from cpshift.search.job import CheckedPlan, rules_of_part, size_of
from cpshift.search.parts import joined
from cpshift.search.windows import Window, windows_of

_GOLDEN = 0.618  # of a window, by which the cuts move on; so they never return to one place


class Subproblem(Incumbent[CheckedPlan]):
    """While it has `windows`, the workers' reports are about those, and are joined afterwards."""

    def __init__(self, scenario: Scenario, start: Plan | None) -> None:
        super().__init__()
        self.scenario = scenario
        self.size = size_of(scenario)
        self.seen: dict[ShiftPattern, None] = {}  # the shifts of all workers' good plans
        self.released = 0  # pieces, over all steps
        self.first_plan_at = 0.0
        self.windows: list[Window] = []
        self._start = start
        self._of_windows: dict[
            int, dict[int, WorkerReport[CheckedPlan]]
        ] = {}  # by worker and window
        self._checker: Checker | None = None

    @property
    def plan(self) -> Plan | None:
        """The one that the next round starts from."""
        return self.best.solution.plan if self.best and self.best.solution else self._start

    def hear(self, worker: int, report: WorkerReport[CheckedPlan]) -> None:
        found = report.solution
        if found is not None and report.is_last:
            self.released += found.released
        if not self.windows:
            super().hear(worker, report)
        elif found is not None:
            self._of_windows.setdefault(worker, {})[found.window] = report

    def accept(self, report: WorkerReport[CheckedPlan]) -> None:
        super().accept(report)
        if (found := report.solution) is not None:
            self.first_plan_at = self.first_plan_at or found.first_plan_at
            for pattern in found.seen:
                self.seen.pop(pattern, None)
                self.seen[pattern] = None

    def cut(self, count: int, number: int, plugins: Plugins) -> None:
        """Into so many windows, for the round with this number, if there is a plan yet."""
        if self.best is not None and self.plan is not None:
            rules = rules_of_part(self.scenario, plugins)
            self._checker = self._checker or Checker(self.scenario, plugins, rules)
            self.windows = windows_of(self._checker, self.plan, count, number * _GOLDEN % 1)

    def join_windows(self) -> None:
        """Takes all that the windows have gained, or else those of them that do not clash."""
        windows, best = self.windows, dict[int, WorkerReport[CheckedPlan]]()
        for _, reports in sorted(self._of_windows.items()):
            for at, report in reports.items():
                best[at] = better(best.get(at), report)
        self.windows, self._of_windows = [], {}
        plans = {at: windows[at].restored(r.solution.plan) for at, r in best.items() if r.solution}
        if plans and not self._take(windows, plans) and len(plans) > 1:
            taken: dict[int, Plan] = {}
            for at, plan in plans.items():
                if self._take(windows, taken | {at: plan}):
                    taken[at] = plan

    def _take(self, windows: Sequence[Window], plans: Mapping[int, Plan]) -> bool:
        """Joins these windows' new plans with the others' old ones, if that is no worse."""
        assert self.best is not None
        assert self.best.solution is not None
        assert self._checker is not None
        plan = joined([plans.get(at) or w.restored(w.plan) for at, w in enumerate(windows)])
        verdict, old = self._checker.judge(plan), self.best.solution
        if not verdict.valid or verdict.rank > old.verdict.rank:
            return False
        is_cut_short = old.is_cut_short and bool(verdict.unassigned)
        found = replace(old, plan=plan, verdict=verdict, is_cut_short=is_cut_short)
        # It is taken in a tie too, so that the next cuts find something new.
        self.best = found.report()
        self.latest = better(self.latest, self.best)
        self.is_final = self.is_within(0)
        return True
