import pytest

import cpshift
from cpshift.kernel import Propagator
from cpshift.model.errors import DriftError
from cpshift.planning import Constraint
from support.build import ROOT, do, plan, scenario, shift, shift_type, solved, task, task_sets

TWO = scenario(
    [task("a", "09:00", 30), task("b", "10:00", 30)], [shift_type(), shift_type("dear", cost=90)]
)
DAYS = sorted(path.name for path in (ROOT / "scenarios").glob("*-day.json.gz"))


def real(name):
    return cpshift.load_scenario(ROOT / "scenarios" / name)


@pytest.mark.parametrize("name", DAYS)
def test_a_real_day_is_covered_and_the_search_improves_on_the_construction(name):
    first = cpshift.solve(real(name), steps=0)

    later = cpshift.solve(real(name), steps=2000, strategy="lns")

    assert later.unassigned == []
    assert later.cost.total == later.cost.shifts < first.cost.total
    assert later.stats.steps == 2000


def test_every_feature_at_once_survives_the_checking_mode():
    assert solved(real("mixed-day.json.gz"), steps=15).unassigned == []


def test_a_seed_repeats_a_run():
    case = real("mixed-day.json.gz")

    a, b, c = (
        cpshift.solve(case, steps=100, seed=seed, strategy="lns").shifts for seed in (1, 1, 2)
    )

    assert a == b != c


def test_auto_proves_a_tiny_plan_optimal_and_lns_claims_nothing():
    assert cpshift.solve(TWO).lower_bound == 80
    assert solved(TWO).lower_bound is None


def test_workers_add_their_steps_and_the_best_plan_wins():
    case = real("service-day.json.gz")
    alone = [
        cpshift.solve(case, steps=200, seed=seed, strategy="lns").cost.total
        for seed in (0, 1_000_003)
    ]

    together = cpshift.solve(case, steps=200, workers=2, strategy="lns")

    assert together.stats.steps == 400
    assert together.cost.total == min(alone)


def test_stop_ends_the_search_with_the_best_plan_so_far():
    reports = []

    found = cpshift.solve(
        real("ramp-day.json.gz"),
        time_limit=600,
        on_progress=reports.append,
        stop=lambda: bool(reports),
    )

    assert found.cost.total <= reports[0].cost
    assert found.unassigned == []


def test_improve_merges_and_retypes_shifts():
    start = plan(shift("x", do("a", "09:00", 30), type="dear"), shift("y", do("b", "10:00", 30)))

    better = cpshift.improve(TWO, start, steps=50)

    assert (task_sets(better), better.cost.total) == (["ab"], 80)


def test_improve_starts_from_the_plan_it_is_given():
    case = real("mixed-day.json.gz")
    start = cpshift.solve(case, steps=1500, strategy="lns")
    damaged = start.model_copy(update={"shifts": start.shifts[1:]})

    repaired = cpshift.improve(case, damaged, steps=0)

    assert repaired.unassigned == []
    assert repaired.cost.total < start.cost.total + 300 < cpshift.solve(case, steps=0).cost.total


def test_improve_returns_a_valid_start_that_it_cannot_beat():
    start = plan(shift("mine", do("a", "09:00", 30), do("b", "10:00", 30)))

    (kept,) = cpshift.improve(TWO, start, steps=20).shifts

    assert (kept.id, f"{kept.start:%H:%M}") == ("mine", "08:00")


def test_bad_options_are_all_listed():
    with pytest.raises(cpshift.InputError) as caught:
        cpshift.solve(TWO, time_limit=-1, steps=-1, workers=0, gap=5)

    assert len(caught.value.problems) == 4


def plugin_with(propagate):
    class Faulty(Propagator):
        def __init__(self, board):
            super().__init__(board.engine, board.shifts)
            self.board, self.term = board, board.objective.cost_part("shift_limits", board.shifts)
            self.surrogate, self.runs = board.objective.surrogate(1, 1.0), 0
            board.routes.changed.subscribe(self)

        def propagate(self, shift):
            propagate(self, shift)
            return True

    class Feature(Constraint):
        name = "faulty"

        def post(self):
            Faulty(self.board)

    class Plugin:
        @cpshift.hookimpl
        def cpshift_constraints(self):
            return [Feature]

    return Plugin()


def test_the_checking_mode_names_a_cost_that_drifts():
    plugin = plugin_with(lambda self, shift: self.term.set(shift, self.board.typical_cost))

    with pytest.raises(DriftError, match="cost part 'shift_limits' is 80, but the checker finds 0"):
        solved(TWO, plugins=[plugin])


def test_the_checking_mode_notices_state_that_is_not_on_the_trail():
    def count_runs(self, shift):
        self.runs += 1
        self.surrogate.set(0, self.runs)

    with pytest.raises(
        DriftError, match="a term of the objective changes when the propagators are run again"
    ):
        solved(TWO, plugins=[plugin_with(count_runs)])


def test_a_plan_that_the_checker_refuses_is_never_returned():
    class Lax(Constraint):
        name = "lax"

        def finish(self, timetable):
            for stops in timetable.stops.values():
                stops[0].start += 1

    class Plugin:
        @cpshift.hookimpl
        def cpshift_constraints(self):
            return [Lax]

    with pytest.raises(cpshift.NoPlanError, match="outside its window"):
        cpshift.solve(TWO, plugins=[Plugin()])
