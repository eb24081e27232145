"""The HiGHS library: loading it, checking what it answers, and sharing it with the host program."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Any, Protocol

from cpshift.mip.loading import SolverError, loading, version_of

Options = Mapping[str, bool | float | str]


class BudgetLike(Protocol):
    """What this package needs of a `cpshift.runtime.budget.Budget`."""

    steps: int | None
    deadline: float

    def is_spent(self) -> bool: ...

    def require_time(self) -> None: ...


def seconds_left(budget: BudgetLike) -> float:
    return max(0.0, budget.deadline - time.monotonic())


with loading("the LP solver HiGHS"):
    import highspy

Status = highspy.HighsModelStatus
VariableType = highspy.HighsVarType
# A budget's `stop` is asked during a run, and may itself solve an LP.
_is_running = ContextVar("is_running", default=False)


class Highs:
    """One instance of the solver. `raw` is for the queries that return no status."""

    def __init__(self) -> None:
        self.raw: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set_options({"output_flag": False})

    def call(self, method: str, *arguments: object) -> None:
        """HiGHS reports a refusal only by its return value, and then leaves the model as it was."""
        if getattr(self.raw, method)(*arguments) == highspy.HighsStatus.kError:
            raise SolverError(
                f"HiGHS ({version_of('highspy')}) refused the call {method}; "
                "if the scenario has extremely large numbers, make them smaller"
            )

    def set_options(self, options: Options) -> None:
        for name, value in options.items():
            if self.raw.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(
                    f"HiGHS ({version_of('highspy')}) refused the option {name} = {value!r}; "
                    "install a version of highspy that cpshift's requirements allow"
                )

    def run(self, options: Options, budget: BudgetLike | None, is_mip: bool = False) -> Status:
        """Solves the model, until the budget is spent. Numerical trouble shows in the status."""
        seconds = math.inf if budget is None else seconds_left(budget)
        # An LP's limit counts all the runs of this instance, and a MIP's only the present one.
        limit = seconds if is_mip else seconds + self.raw.getRunTime()
        self.set_options({"time_limit": limit, **options})
        if budget is not None:
            self._interrupt_when(budget.is_spent, is_mip)
        try:
            self._run_on_one_thread()
        finally:
            self.raw.clearCallbacks()
        status: Status = self.raw.getModelStatus()
        return status

    def _interrupt_when(self, condition: Callable[[], bool], is_mip: bool) -> None:
        raw = self.raw
        hooks = [raw.cbMipInterrupt] if is_mip else [raw.cbSimplexInterrupt, raw.cbIpmInterrupt]
        for hook in hooks:
            hook.subscribe(lambda event: event.interrupt(condition()))

    def _run_on_one_thread(self) -> None:
        """The first run starts a scheduler, and HiGHS then refuses any other number of threads.

        So a scheduler of one thread is dropped after each run, which leaves the host program free
        to choose. Where the host has started a larger one, that is used, and left as it is.
        """
        is_nested, token = _is_running.get(), _is_running.set(True)
        try:
            self.set_options({"threads": 1})
            if self.raw.run() == highspy.HighsStatus.kError:
                self.set_options({"threads": 0})  # as many as there are
                self.raw.run()
            elif not is_nested:
                _reset_scheduler(False)
        finally:
            _is_running.reset(token)


# Version 1.16 renamed it.
_reset_scheduler = (
    getattr(highspy.Highs, "resetThreadScheduler", None) or highspy.Highs.resetGlobalScheduler
)
