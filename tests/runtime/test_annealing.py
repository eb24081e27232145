import pytest

import cpshift
from cpshift.kernel import Random
from cpshift.runtime.annealing import anneal
from cpshift.search import Acceptance, Budget
from support.build import ROOT


class Recording(Acceptance):
    name = "recording"

    def __init__(self, random):
        super().__init__(random)
        self.asked = []

    def allowance(self, progress):
        self.asked.append(progress)
        return 0.0


def test_it_cools_over_the_stretch_that_it_is_given():
    acceptance = Recording(Random(0))

    steps = anneal(lambda allowance, _: 1 + int(allowance()), acceptance, Budget(4), (0.2, 0.6))

    assert (steps, acceptance.asked) == (4, pytest.approx([0.2, 0.3, 0.4, 0.5]))


def test_a_batch_counts_for_its_steps_and_no_move_ends_the_search():
    batches = iter([3, 3, 0, 3])

    assert anneal(lambda *_: next(batches), Recording(Random(0)), Budget(100)) == 6


@pytest.mark.parametrize("strategy", ["lns", "auto"])
def test_an_acceptance_plugin_decides_every_step_but_the_polishing(strategy):
    asked = []

    class Counting(Acceptance):
        name = "counting"

        def allowance(self, progress):
            asked.append(progress)
            return 0.01

    class Plugin:
        @cpshift.hookimpl
        def cpshift_acceptances(self):
            return [Counting]

    scenario = cpshift.load_scenario(ROOT / "scenarios" / "service-day.json.gz")

    plan = cpshift.solve(scenario, steps=400, strategy=strategy, plugins=[Plugin()])

    assert len(asked) >= 0.9 * plan.stats.steps >= 360
    assert 0 <= min(asked) < max(asked) <= 1
