from cpshift.kernel import Random
from cpshift.search.roulette import Roulette


def test_success_is_favoured_but_failure_is_still_tried():
    wheel = Roulette(Random(0), [1, 1])
    for _ in range(2000):
        drawn = wheel.draw()
        wheel.record(drawn, success=drawn == 1, effort=10)

    draws = [wheel.draw() for _ in range(1000)]

    assert 50 < draws.count(0) < 250
