"""Compiled shift limits, held to their plain evaluation."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cpshift
from cpshift.api.manager import Plugins
from cpshift.api.rulebook import bind_rules
from cpshift.model.problem import Problem
from cpshift.planning.constraint import all_constraints
from cpshift.planning.planner import Planner
from cpshift.planning.rules.candidate import CandidateTimetable
from cpshift.planning.rules.compiler import LimitCompiler
from cpshift.planning.rules.evaluator import total_amount
from cpshift.planning.rules.fixed_data import FixedData
from cpshift.planning.rules.folding import evaluator_of
from support.scenarios import scenarios
from support.shift_rules import PLUGINS, SHAPES


@settings(max_examples=15)
@given(scenarios(), st.integers(1, 3), st.sampled_from([None, 0.5]))
def test_every_shape_has_the_amount_of_its_plain_evaluation(case, number, weight):
    use = {"rule": "declared_shift", "number": number, "weight": weight}
    uses = [use | {"shape": shape} for shape in SHAPES]
    plugins = Plugins.of(PLUGINS)
    rules = bind_rules(cpshift.parse_scenario(case.model_dump() | {"rules": uses}), plugins)
    # A rule that always holds, so that the search keeps a timetable for each shift.
    lax = {"rule": "max_work_in_window", "minutes": 999, "window": 60}
    case = cpshift.parse_scenario(case.model_dump() | {"rules": [lax], "shift_limits": []})
    planner = Planner(Problem(case), all_constraints(case, plugins), 0, bind_rules(case, plugins))
    board = planner.board
    for seat in range(board.pieces.seats):
        planner.neighbourhood.add(seat)
        if planner.step(planner.default_order, float("inf"), 0, 100):
            planner.keep()
    data, candidate = FixedData(board.problem, is_trusting=False), CandidateTimetable(board)

    for rule in rules:
        evaluator = evaluator_of(board, rule, LimitCompiler(board, data, *rule.limits))
        for shift in planner.timetable().stops:
            option = board.cheapest(board.lead[shift])
            planner.rules._timetable_rules.support.restore(candidate, shift, option)

            plain = total_amount(rule.check(candidate.view()))
            assert evaluator.amount(candidate) == pytest.approx(plain), rule.rule.shape


@settings(max_examples=15)
@given(scenarios(), st.sampled_from(sorted(SHAPES)), st.integers(1, 3))
def test_the_search_and_the_checker_agree_on_the_price_after_every_step(case, shape, number):
    use = {"rule": "declared_shift", "shape": shape, "number": number, "weight": 0.5}
    case = cpshift.parse_scenario(case.model_dump() | {"rules": [use], "shift_limits": []})

    plan = cpshift.solve(case, steps=10, strategy="lns", verify=True, plugins=PLUGINS)

    assert cpshift.check_plan(case, plan, plugins=PLUGINS).valid
