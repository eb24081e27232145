"""Runs each cell of the table in docs/reference/what-applies.md.

Left alone, every command puts the work on one shift of the type `cheap`. Each row's item is set up
to rule that out, or to put a price on it.
"""

import json
import re
from typing import NamedTuple

import pytest
from typer.testing import CliRunner

from cpshift.cli.main import app
from support.build import ROOT, data, shift_type, task, travel

PLUGIN = """
from cpshift import PlanRule, ShiftRule, Violation, hookimpl
from cpshift.features import Feature
from cpshift.kernel import Propagator
from cpshift.planning import Constraint


class NoCheap(ShiftRule):
    name = "no_cheap"

    def check(self, shift):
        if shift.type == "cheap":
            yield self.violation("is cheap")


class LongShifts(ShiftRule):
    name = "long_shifts"

    def limits(self, shift):
        yield shift.length >= 500


class NoCheapFuelling(ShiftRule):
    name = "no_cheap_fuelling"

    def check(self, shift):
        if any(task.id == "fuel" for task in shift.tasks) and shift.type == "cheap":
            yield self.violation("fuels")


class NoneCheap(PlanRule):
    name = "none_cheap"

    def check(self, plan):
        if count := sum(shift.type == "cheap" for shift in plan.shifts):
            yield self.violation("some are cheap", count)


class NotAnn(ShiftRule):
    name = "not_ann"

    def check(self, shift):
        if shift.person.id == "Ann":
            yield self.violation("is Ann's")


class DropCheap(Propagator):
    def __init__(self, board):
        super().__init__(board.engine, board.shifts)
        self.board = board
        board.options.changed.subscribe(self)

    def propagate(self, lead):
        board = self.board
        if (option := board.cheapest(lead)) >= 0:
            if board.problem.options[option].shift_type.id == "cheap":
                return board.options.remove(lead, board.options.first(lead))
        return True


class Late(Propagator):
    def __init__(self, board):
        super().__init__(board.engine, board.shifts)
        self.board = board
        board.routes.changed.subscribe(self)

    def propagate(self, shift):
        return all(self.board.starts.at_least(p, 600) for p in self.board.routes.members(shift))


class Picky(Constraint):
    name = "picky"

    def post(self):
        DropCheap(self.board)
        Late(self.board)


class Fussy(Feature):
    name = "fussy"
    constraint = Picky

    def check_shift(self, duty):
        if duty.shift.type == "cheap":
            yield Violation(constraint="fussy", message="displeases fussy", shift=duty.shift.id)


@hookimpl
def cpshift_rules():
    return [NoCheap, LongShifts, NoCheapFuelling, NoneCheap, NotAnn]
"""
FEATURE = "\n@hookimpl\ndef cpshift_features():\n    return [Fussy]\n"
CONSTRAINT = "\n@hookimpl\ndef cpshift_constraints():\n    return [Picky]\n"
TYPES = [shift_type("cheap"), shift_type("dear", length=540, cost=90)]
FUEL = task("fuel", "09:00", 60, "10:00", qualifications=["q"], attributes={"flight": "XY1"})
CURVES = {"step": 60, "curves": {"q": [0] * 9 + [1] + [0] * 14}}


class Item(NamedTuple):
    word: str  # by which it is named
    keys: dict = {}  # noqa: RUF012
    hook: str = ""


def rule(name, **more):
    return Item(name, {"rules": [{"rule": name, **more}]})


def limit(kind, **range_):
    return Item("limit", {"shift_limits": [{"id": "cap", "shift_types": [kind], **range_}]})


ITEMS = {
    "A hard shift rule with a `check`": rule("no_cheap"),
    "A hard shift rule with `limits`": rule("long_shifts"),
    "A weighted shift rule": rule("no_cheap", weight=50),
    "A shift rule on ids, places or attributes": rule("no_cheap_fuelling"),
    "A hard plan rule": rule("none_cheap"),
    "A weighted plan rule": rule("none_cheap", weight=50),
    "A roster rule": rule("daily_rest"),
    "A shift limit's minimum": limit("dear", min=1),
    "A shift limit's maximum": limit("cheap", max=0),
    "A shift limit's hard maximum": limit("cheap", max=0, hard=True),
    "`equipment`": Item(
        "equipment",
        {"equipment": [{"id": "tug", "count": 0}], "tasks": [FUEL | {"equipment": {"tug": 1}}]},
    ),
    "The price of travel": Item(
        "travel",
        {
            "travel": travel([[0, 5], [5, 0]]) | {"cost_per_minute": 1},
            "tasks": [FUEL | {"location": "A"}],
        },
    ),
    "A shift type's qualifications": Item(
        "qualification",
        {"shift_types": [TYPES[0] | {"qualifications": []}, TYPES[1] | {"qualifications": ["q"]}]},
    ),
    "A qualification limit": Item(
        "qualification", {"qualifications": {"limits": [{"qualification": "q", "max": 0}]}}
    ),
    "`team_size`": Item("team", {"team_size": 2, "tasks": [FUEL | {"subcrew": "x"}]}),
    "A site's feature": Item("fussy", hook=FEATURE),
    "A site's plain constraint": Item("picky", hook=CONSTRAINT),
    "`design`": Item("design", {"design": {"shift_type_cost": 7}}),
    "`staff` and `roster`": Item("staff", {"staff": [{"id": "P1"}], "roster": {"wage": 1}}),
}
# Left alone, the work goes to Ann, who costs nothing more.
STAFF = [{"id": "Ann"}, {"id": "Bob", "wage": 1}]
ITEMS_WITH_PEOPLE = {
    "A person's terms": Item("work_days", {"staff": [STAFF[0] | {"work_days": [0, 0]}, STAFF[1]]}),
    "An absence": Item("absen", {"absences": [{"person": "Ann", "first_day": "2013-07-08"}]}),
    "A wish": Item("wish", {"wishes": [{"person": "Ann", "day": "mon", "weight": 50}]}),
    "A rule on a person's line": rule("max_hours_in_days", hours=1, staff=["Ann"]),
    "A rule that reads a shift's person": rule("not_ann"),
    "`roster.shifts_needed`, and prices of outsourcing": Item(
        "shifts_needed", {"roster": {"shifts_needed": {"dear": [1]}}}
    ),
}
SEARCH = "-o out.json --steps 60"
COMMANDS = {
    "`solve`": f"solve s.json {SEARCH}",
    "`improve`": f"improve s.json old.json {SEARCH}",
    "`replan`": f"replan s.json old.json --change-cost 1 {SEARCH}",
    "`--robust`": f"improve s.json old.json --robust {SEARCH}",
    "`what-if`": "what-if s.json same.json -o out --steps 60",
    "`check`": "check s.json old.json",
    "`level`": f"level s.json {SEARCH}",
    "`design`": f"design s.json {SEARCH}",
}
OLD = {"id": "S1", "type": "cheap", "day": "2013-07-08"}
OLD["activities"] = [{"task": "fuel", "start": "2013-07-08T09:00", "length": 60}]


def cells(heading="Tasks and curves"):
    page = (ROOT / "docs" / "reference" / "what-applies.md").read_text(encoding="utf-8")
    section = page.split(f"## {heading}\n")[1].split("\n## ")[0]
    lines = re.findall(r"(?m)^\| .*", section)
    (_, *commands), *rows = (line[2:-2].split(" | ") for line in lines)
    return [(item, *cell) for item, *row in rows for cell in zip(commands, row, strict=True)]


def run(folder, item, command, person=None):
    """The lines that the command prints, its exit code, and the file that it writes."""
    work = {"tasks": [], "demand": CURVES} if command == "`design`" else {}
    scenario = data([FUEL], TYPES) | item.keys | work
    old, words = {"shifts": [OLD | {"person": person}]}, COMMANDS[command].split()
    if person and command in ("`solve`", "`what-if`"):
        words.append("--with-staff")
    for name, content in {"s": scenario, "old": old, "same": {"days": 1}}.items():
        (folder / f"{name}.json").write_text(json.dumps(content))
    (folder / "site.py").write_text(PLUGIN + item.hook)
    ended = CliRunner().invoke(app, [*words, "--plugin", "site.py"])
    written = folder / ("out/base.plan.json" if command == "`what-if`" else "out.json")
    return ended, json.loads(written.read_text()) if written.exists() else None


@pytest.mark.filterwarnings("ignore::cpshift.InputWarning")
@pytest.mark.parametrize(("row", "command", "claim"), cells())
def test_the_cell_is_true(row, command, claim, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    item = ITEMS[row]

    ended, written = run(tmp_path, item, command)

    about_it = [line for line in ended.stdout.splitlines() if item.word in line]
    naming = "not appl|not judged" if command == "`check`" else "not appl"
    is_named = any(re.search(naming, line) for line in about_it)
    assert is_named == (claim == "Named"), ended.output
    if claim == "Holds" and command == "`check`":
        assert about_it
    elif claim == "Holds" and command == "`level`":
        assert written["tasks"][0]["start"] == "2013-07-08T10:00"
    elif claim == "Holds":
        assert written["cost"]["total"] > 80


@pytest.mark.parametrize(("row", "command", "claim"), cells("Plans with people"))
def test_the_cell_is_true_with_people(row, command, claim, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    item = ITEMS_WITH_PEOPLE[row]

    ended, written = run(tmp_path, item._replace(keys={"staff": STAFF} | item.keys), command, "Ann")

    about_it = [line for line in ended.stdout.splitlines() if item.word in line]
    assert any("not appl" in line for line in about_it) == (claim == "Named"), ended.output
    if command == "`check`":
        assert about_it
    else:
        assert written["shifts"][0]["person"] == ("Bob" if claim == "Holds" else "Ann")


@pytest.mark.parametrize("command", sorted(COMMANDS.keys() - {"`check`", "`level`"}))
def test_without_any_item_the_cheap_shift_will_do(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    ended, written = run(tmp_path, Item(""), command)

    assert (written["cost"]["total"], "not appl" in ended.stdout) == (80, False)


def test_the_table_has_every_item_and_command():
    assert {cell[:2] for cell in cells()} == {(row, name) for row in ITEMS for name in COMMANDS}
