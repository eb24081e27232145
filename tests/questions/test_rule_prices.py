"""Each rule's price is what the best result saves without it, and is called no more than it is."""

import json
import signal
import subprocess

import pytest

import cpshift
from cpshift.cli.price_summary import price_summary
from cpshift.questions import rule_prices
from support import command
from support.build import data, do, plan, scenario, shift, shift_type, task
from support.rosters import hourly, named

pytestmark = pytest.mark.filterwarnings("ignore::cpshift.InputWarning")

SITE = """
from cpshift import ShiftRule, hookimpl

class MostTasks(ShiftRule):
    name = "most_tasks"
    monotone = True
    limit: int

    def limits(self, shift):
        yield shift.tasks().count <= self.limit

class Longest(ShiftRule):
    name = "longest"
    minutes: int

    def limits(self, shift):
        yield shift.length <= self.minutes

@hookimpl
def cpshift_rules():
    return [MostTasks, Longest]
"""
TASKS = [task(name, f"{9 + n:02}:00", 30) for n, name in enumerate("abcd")]
TWO_TASKS, ANY_LENGTH = {"rule": "most_tasks", "limit": 2}, {"rule": "longest", "minutes": 600}


@pytest.fixture
def site(tmp_path):
    (tmp_path / "site.py").write_text(SITE)
    return [tmp_path / "site.py"]


def figures(price):
    return price.finding, price.total, price.money, price.penalties, price.uncovered


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (TWO_TASKS, ("proven", 80, 80, 0, 0)),
        (TWO_TASKS | {"weight": 3}, ("proven", 6, 0, 6, 0)),
        # No shift is lawful, which saves one and leaves two hours uncovered.
        ({"rule": "longest", "minutes": 60}, ("proven", 120 * 2000 - 80, -80, 0, 120)),
    ],
)
def test_money_stands_apart_from_penalties_and_uncovered_work(rule, expected, site):
    found = cpshift.price_rules(scenario(TASKS, rules=[rule, ANY_LENGTH]), plugins=site, steps=200)

    assert [figures(one) for one in found.prices] == [expected, ("proven", 0, 0, 0, 0)]
    assert len(found.totals) == 1  # a proof makes further seeds needless


def test_the_rules_of_a_design(site):
    types = [
        shift_type(),
        shift_type("am", length=240, cost=50),
        shift_type("pm", "12:00", 240, 50),
    ]
    rules = [{"rule": "longest", "minutes": 240}]
    case = scenario(types=types, demand=hourly(1, desk=[(8, 16, 2)]), rules=rules)

    found = cpshift.price_rules(case, plugins=site, steps=200)

    assert (found.kind, figures(found.prices[0])) == ("design", ("proven", 40, 40, 0, 0))


def test_a_rule_that_curves_cannot_show_is_not_called_free():
    rules = [{"rule": "max_total", "attribute": "bags", "limit": 1}]
    case = scenario(demand=hourly(1, desk=[(8, 16, 2)]), rules=rules)

    (price,) = cpshift.price_rules(case, steps=50).prices

    assert price.finding == "not priced"
    assert price.reason.startswith("it does not apply: it asks for ids")


# A late shift on Monday, and an early one eight hours after it.
QUICK_RETURN = {"shifts_needed": {"L": [1, 0, 0, 0, 0, 0, 0], "E": [0, 1, 0, 0, 0, 0, 0]}}
REST = {"rule": "daily_rest"}


def test_the_rules_of_a_roster():
    rules = [REST, {"rule": "max_night_shifts", "limit": 0}]
    case = named(roster=QUICK_RETURN | {"outsourcing_per_shift": 130}, rules=rules)

    found = cpshift.price_rules(case, steps=200)

    assert (found.kind, found.uncovered_unit) == ("roster", "shift")
    assert figures(found.prices[0]) == ("proven", 50, 50, 0, 1)
    assert found.prices[1].reason == "it does not bind a roster; price it with --no-roster"


def test_the_rules_of_a_roster_for_a_plan(site):
    tasks = [task("a", "15:00", 30), task("b", "2013-07-09T07:00", 30)]
    case = named(tasks=tasks, roster={"outsourcing_per_shift": 130}, rules=[REST, TWO_TASKS])
    staffed = cpshift.solve(case, plugins=site, steps=50)

    found = cpshift.price_rules(case, plan=staffed, plugins=site, steps=200)

    assert figures(found.prices[0]) == ("proven", 50, 50, 0, 1)
    assert found.prices[1].finding == "not priced"


def test_a_rule_without_which_alone_there_is_a_roster():
    case = named(people=[], roster=QUICK_RETURN | {"cyclic": True, "weeks": [1, 1]}, rules=[REST])

    found = cpshift.price_rules(case, steps=200)

    assert (found.result, found.prices[0].finding) == (None, "not priced")
    assert found.prices[0].result.cost.total == 160
    assert "there is a roster without it" in price_summary(found)[-1]


def test_a_roster_rule_is_named_where_a_plan_is_priced(site):
    case = scenario(TASKS, rules=[REST, TWO_TASKS])

    found = cpshift.price_rules(case, plugins=site, steps=50)

    assert [one.finding for one in found.prices] == ["not priced", "proven"]
    assert "--roster" in found.prices[0].reason


@pytest.fixture
def priced_from(monkeypatch, site):
    """Prices a cap of two tasks, where the searches find given plans, such as "ab cd"."""

    def price(with_it, without_it, bound=None):
        waiting = {True: list(with_it), False: list(without_it)}

        def search(case, **options):
            routes = waiting[bool(case.rules)].pop(0).split()
            times = {one["id"]: one["start"] for one in TASKS}
            found = plan(*(shift(r, *(do(t, times[t], 30) for t in r)) for r in routes))
            cost = cpshift.check_plan(case, found, plugins=site).cost
            return found.model_copy(update={"cost": cost, "lower_bound": case.rules and bound})

        monkeypatch.setattr(rule_prices, "solve", search)
        case = scenario(TASKS, rules=[TWO_TASKS])
        return cpshift.price_rules(case, plugins=site, steps=1, seeds=len(with_it))

    return price


@pytest.mark.parametrize(
    ("with_it", "without_it", "expected"),
    [
        (["ab cd", "ab cd"], ["abcd", "abcd"], ("beyond noise", 80, 0)),
        (["ab cd", "ab c d"], ["abcd", "abcd"], ("within noise", 80, 80)),
        (["ab cd"], ["abcd"], ("noise unknown", 80, None)),
        # The plan with the rule is one without it too.
        (["ab cd", "ab cd"], ["a b c d", "a b c d"], ("within noise", 0, 160)),
        # The best plan without the rule obeys it anyway.
        (["a b c d", "a b c d"], ["ab cd", "ab cd"], ("within noise", 0, 160)),
    ],
)
def test_a_difference_is_held_against_the_noise(with_it, without_it, expected, priced_from):
    (price,) = priced_from(with_it, without_it).prices

    assert (price.finding, price.total, price.noise) == expected


def test_a_bound_shows_a_price_to_be_real_whatever_the_noise(priced_from):
    found = priced_from(["ab cd", "a b c d"], ["abcd", "abcd"], bound=100)

    (price,) = found.prices
    assert (price.finding, price.at_least, price.at_most) == ("beyond noise", 20, 160)
    assert "the total is proven to be 20 to 160" in "\n".join(price_summary(found))


def test_each_search_has_the_same_time_and_each_case_the_same_seeds(monkeypatch, site):
    asked = []

    def search(case, **options):
        asked.append((options["seed"], round(options["time_limit"])))
        raise cpshift.NoPlanError("none was found")

    monkeypatch.setattr(rule_prices, "solve", search)
    case = scenario(TASKS, rules=[TWO_TASKS])

    found = cpshift.price_rules(case, plugins=site, time_limit=4000, seeds=2, seed=7)

    assert asked[0] == asked[1] == (7, pytest.approx(1000, abs=5))
    assert asked[2] == asked[3] == (asked[2][0], pytest.approx(1000, abs=5)) != asked[0]
    assert found.reason == found.prices[0].reason == "none was found"


def test_searches_that_overrun_leave_out_the_last_seeds(monkeypatch, site):
    now, asked = [0], []

    def search(case, **options):
        asked.append(options["time_limit"])
        now[0] += 30
        raise cpshift.NoPlanError("none was found")

    monkeypatch.setattr(rule_prices, "solve", search)
    monkeypatch.setattr("time.monotonic", lambda: now[0])

    cpshift.price_rules(scenario(TASKS, rules=[TWO_TASKS]), plugins=site, time_limit=120)

    assert (asked, now[0]) == ([20, 18, 16, 16], 120)


@pytest.mark.parametrize(
    ("rules", "options", "expected"),
    [
        ([], {}, "rules: there are none to price"),
        ([TWO_TASKS], {"seeds": 0}, "seeds: is 0; give from 1"),
        ([REST], {}, "rule daily_rest: it binds only rosters; price it with --roster"),
        ([TWO_TASKS], {"strategy": "atuo"}, "did you mean 'auto'"),
    ],
)
def test_a_question_without_an_answer_is_refused(rules, options, expected, site):
    with pytest.raises(cpshift.InputError, match=expected):
        cpshift.price_rules(scenario(TASKS, rules=rules), plugins=site, steps=1, **options)


def test_the_command_answers_in_words(tmp_path, site):
    (tmp_path / "s.json").write_text(json.dumps(data(TASKS, rules=[ANY_LENGTH, TWO_TASKS])))

    arguments = "rules price s.json --plugin site.py --steps 50 --workers 2"
    ended = command.cpshift(*arguments.split(), cwd=tmp_path)

    assert ended.returncode == 0
    assert "most_tasks (limit 2) costs 80 in money (50.0%); that is proven." in ended.stdout
    assert "Proven to cost nothing: longest." in ended.stdout


def test_a_signal_leaves_what_is_known_by_then(tmp_path, site):
    (tmp_path / "s.json").write_text(json.dumps(data(TASKS, rules=[TWO_TASKS])))
    arguments = "rules price s.json --plugin site.py --strategy lns --steps 999999999"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command.COMMAND, *arguments.split()], cwd=tmp_path, **pipes) as process:
        process.stderr.readline()  # the first line of progress
        process.send_signal(signal.SIGINT)
        printed = process.communicate(timeout=60)[0]

    assert process.returncode == 130
    assert "The best plan with all the rules" in printed
    assert "most_tasks: the run ended before its turn" in printed
