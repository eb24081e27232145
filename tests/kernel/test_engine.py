import pytest

from cpshift.kernel import Engine, Event, Propagator
from cpshift.kernel.arrays import ints_of


class Noting(Propagator):
    def __init__(self, engine, log, name, priority=0, fails=False):
        super().__init__(engine, 3, priority)
        self.log, self.name, self.fails = log, name, fails

    def propagate(self, key):
        self.log.append(f"{self.name}{key}")
        return not self.fails


def test_jobs_run_once_by_priority_and_then_in_order():
    engine, log = Engine(), []
    slow, quick = Noting(engine, log, "slow", 3), Noting(engine, log, "quick", 0)
    for propagator, key in [(slow, 0), (quick, 2), (quick, 1), (quick, 2)]:
        propagator.schedule(key)

    assert engine.fixpoint()
    assert log == ["quick2", "quick1", "slow0"]


def test_an_event_wakes_the_key_that_its_variable_maps_to():
    engine, log, event = Engine(), [], Event()
    event.subscribe(Noting(engine, log, "p"), ints_of([2, -1]))
    event.fire(0)
    event.fire(1)

    assert engine.fixpoint()
    assert log == ["p2"]


def test_a_failure_names_its_culprit_and_empties_the_queue():
    engine, log = Engine(), []
    failing, later = Noting(engine, log, "failing", fails=True), Noting(engine, log, "later", 1)
    failing.schedule(0)
    later.schedule(0)

    assert not engine.fixpoint()
    assert engine.culprit is failing
    assert engine.fixpoint()
    later.schedule(0)
    assert engine.fixpoint()
    assert log == ["failing0", "later0"]


def test_an_exception_in_python_passes_through_the_compiled_engine():
    engine = Engine()
    Propagator(engine, 1).schedule(0)

    with pytest.raises(NotImplementedError):
        engine.fixpoint()
