"""A run that time or a signal ends early. A stand-in for the search makes that repeatable."""

import json
import signal

import pytest
from typer.testing import CliRunner

import cpshift
from cpshift.cli.main import app
from cpshift.model.plan import Stats
from support.build import do, plan, scenario, shift, task

HALF_BUILT = plan(shift("S1", do("a", "09:00", 30))).model_copy(
    update={"stats": Stats(cut_short=True)}
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cpshift.save_scenario(scenario([task("a", "09:00", 30), task("b", "10:00", 30)]), "s.json")
    (tmp_path / "v.json").write_text(json.dumps({"name": "same", "days": 1}))
    return tmp_path


@pytest.fixture
def run(monkeypatch):
    def run(command, outcome, signal_number=None):
        def search(case, **options):
            if signal_number:
                signal.raise_signal(signal_number)
            if isinstance(outcome, Exception):
                raise outcome
            found = outcome.model_copy(update={"cost": cpshift.check_plan(case, outcome).cost})
            options.get("on_result", bool)(found)
            return found

        monkeypatch.setattr("cpshift.questions.variants.solve", search)
        monkeypatch.setattr("cpshift.search.solver.solve", search)
        return CliRunner().invoke(app, [*command.split(), "--steps", "1"], catch_exceptions=False)

    return run


def test_a_plan_that_was_cut_short_says_so_and_replaces_no_file(run, folder):
    for name in ("p.json", "p.html"):
        (folder / name).write_text("precious")

    ended = run("solve s.json -o p.json --report p.html", HALF_BUILT)

    assert ended.exit_code == 0
    assert [(folder / name).read_text() for name in ("p.json", "p.html")] == ["precious"] * 2
    assert cpshift.load_plan("unfinished-p.json").stats.cut_short
    for text in (ended.stdout, (folder / "unfinished-p.html").read_text(encoding="utf-8")):
        assert "ended before the first plan was complete" in text
        assert "Allow more time" in text


def test_without_an_earlier_file_it_takes_the_name_that_was_asked_for(run):
    assert run("solve s.json -o p.json", HALF_BUILT).exit_code == 0
    assert cpshift.load_plan("p.json").stats.cut_short


def test_what_if_keeps_an_earlier_plan_in_place_of_one_that_was_cut_short(run, folder):
    (folder / "out").mkdir()
    (folder / "out" / "base.plan.json").write_text("precious")

    ended = run("what-if s.json v.json -o out", HALF_BUILT)

    assert (ended.exit_code, (folder / "out" / "base.plan.json").read_text()) == (0, "precious")
    assert "base.plan.json is left as it was" in ended.stdout
    assert cpshift.load_plan("out/same.plan.json").stats.cut_short


@pytest.mark.parametrize(("number", "code"), [(None, 1), (signal.SIGTERM, 143)])
def test_without_a_plan_the_earlier_one_stays(run, folder, number, code):
    (folder / "p.json").write_text("precious")

    ended = run("solve s.json -o p.json", cpshift.NoPlanError("the time ran out"), number)

    assert (ended.exit_code, (folder / "p.json").read_text()) == (code, "precious")
    assert ended.stdout == "No plan was found.\n\np.json is left as it was\n"
    assert "error: the time ran out" in ended.output


def test_when_a_plugin_fails_level_keeps_its_last_curves_and_not_the_plan_of_tours(monkeypatch):
    found = cpshift.level(cpshift.load_scenario("s.json"), steps=0)

    def level(case, on_result, **options):
        on_result(found)
        error = cpshift.PluginError("plugin site.py failed")
        error.plan = found.tours
        raise error

    monkeypatch.setattr("cpshift.levelling.level.level", level)

    ended = CliRunner().invoke(app, ["level", "s.json", "-o", "l.json", "--steps", "1"])

    assert isinstance(ended.exception, cpshift.PluginError)
    assert ended.stdout.startswith("Uncovered work          none\nTours")
    assert cpshift.load_scenario("l.json").demand == found.scenario.demand
