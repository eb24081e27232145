"""The portfolio with a solver that knows nothing of shifts, and workers that are scripted."""

import math
import time

import pytest

from cpshift import NoPlanError, PluginError
from cpshift.api.manager import Plugins
from cpshift.runtime.budget import OutOfTime
from cpshift.runtime.incumbent import WorkerReport
from cpshift.runtime.jobs import Message
from cpshift.runtime.options import Settings
from cpshift.runtime.portfolio import Portfolio
from cpshift.runtime.workers import Worker

PLUGINS = Plugins()


class Scripted(Worker):
    """It says what it is given, and then ends its job or dies."""

    def __init__(self, *said, dies=False):
        self._said, self._dies = said, dies

    def assign(self, job):
        self.busy = True

    def stop(self):
        pass

    def messages(self):
        if self.busy:
            yield from (Message(0, content) for content in self._said)
            self.busy, self.alive = False, not self._dies


def portfolio(*helpers, **more):
    settings = Settings(began=time.monotonic(), deadline=math.inf, plugins=PLUGINS, **more)
    return Portfolio(settings, helpers)


def last(cost, solution, **more):
    return WorkerReport(rank=(0, cost), solution=solution, is_last=True, **more)


def finding(cost, solution, **more):
    return lambda context: context.send(last(cost, solution, **more))


def test_the_best_solution_and_the_best_bound_may_come_from_different_workers():
    search = portfolio(Scripted(last(12, "theirs", lower_bound=9, steps=5)))

    best = search.race(finding(10, "ours", lower_bound=7, steps=3), reserve=0)

    assert (best.solution, search.lower_bound, search.stats()["steps"]) == ("ours", 9, 8)


def test_a_tie_goes_to_the_first_worker_whoever_was_quicker():
    def slow(context):
        context.budget.stop()  # hears the other worker
        context.send(last(10, "ours"))

    assert portfolio(Scripted(last(10, "theirs"))).race(slow, reserve=0).solution == "ours"


@pytest.mark.parametrize(("bound", "stops"), [(30_000_000, True), (29_999_999.99, False)])
def test_all_stop_when_the_gap_is_closed_and_not_a_cent_before(bound, stops):
    heard = []

    def solver(context):
        context.send(WorkerReport(rank=(0, 30_000_000)))
        heard.append(context.budget.stop())

    portfolio(Scripted(WorkerReport(lower_bound=bound))).race(solver, reserve=0)

    assert heard == [stops]


def test_a_lost_worker_s_draft_counts_but_not_what_it_never_sent():
    draft, boast = (
        WorkerReport(rank=(0, 11), solution="draft"),
        WorkerReport(rank=(0, 9), lower_bound=9),
    )
    search, heard = portfolio(Scripted(draft, boast, dies=True)), []

    def solver(context):
        heard.append(context.budget.stop())
        context.send(last(12, "ours"))

    assert (search.race(solver, reserve=0).solution, heard) == ("draft", [False])


def test_one_worker_that_finds_nothing_does_not_end_the_search():
    def fruitless(context):
        raise NoPlanError("nothing here")

    assert portfolio(Scripted(last(1, "theirs"))).race(fruitless, reserve=0).solution == "theirs"
    with pytest.raises(NoPlanError, match="nothing here"):
        portfolio().race(fruitless, reserve=0)


def test_any_other_error_does():
    with pytest.raises(PluginError, match="broken"):
        portfolio(Scripted(PluginError("broken"))).race(finding(1, "ours"), reserve=0)


def test_a_solver_that_runs_out_of_time_leaves_no_incumbent():
    def late(context):
        raise OutOfTime

    assert portfolio().race(late, reserve=0) is None
