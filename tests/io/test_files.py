import gzip
import json

import pytest

import cpshift
from support.build import ROOT, data, task

CONTENT = json.dumps(data([task("Zürich", "09:00", 30)]), ensure_ascii=False, indent=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_gzip_are_told_from_the_content(tmp_path, encoding, pack):
    (tmp_path / "s.json").write_bytes(pack(CONTENT.encode(encoding)))

    assert cpshift.load_scenario(tmp_path / "s.json").tasks[0].id == "Zürich"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "the file is empty"),
        (gzip.compress(CONTENT.encode())[:-20], "cut off or damaged"),
        (CONTENT.encode("cp1252"), "line 7: byte 0xfc is not UTF-8"),
        (b'{"days": 1,, "tasks": []}', "line 1, column 12: not valid JSON near"),
        (
            b'{"tasks": [{"id": "a", "length": 1, "length": 2}]}',
            "'length' stands twice in the item",
        ),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 10_000, "thousands of digits"),
    ],
)
def test_unreadable_files(tmp_path, content, expected):
    (tmp_path / "s.json").write_bytes(content)

    with pytest.raises(cpshift.InputError, match=f"s.json: .*{expected}"):
        cpshift.load_scenario(tmp_path / "s.json")


def test_a_file_cut_off_anywhere_says_so(tmp_path):
    for size in range(1, len(CONTENT)):
        (tmp_path / "s.json").write_text(CONTENT[:size], encoding="utf-8")
        with pytest.raises(cpshift.InputError, match="cut off"):
            cpshift.load_scenario(tmp_path / "s.json")


@pytest.mark.parametrize("suffix", [".json", ".json.gz"])
def test_scenarios_and_plans_survive_saving(tmp_path, suffix):
    scenario = cpshift.load_scenario(ROOT / "scenarios" / "mixed-day.json.gz")
    plan = cpshift.solve(scenario, steps=0)

    cpshift.save_scenario(scenario, tmp_path / f"s{suffix}")
    cpshift.save_plan(plan, tmp_path / f"p{suffix}")

    assert cpshift.load_scenario(tmp_path / f"s{suffix}") == scenario
    assert cpshift.load_plan(tmp_path / f"p{suffix}") == plan


def test_another_program_s_plan_needs_only_its_shifts():
    shift = {"id": 7, "type": "day", "day": "2013-07-08", "team": 1, "driver": "any"}

    plan = cpshift.parse_plan({"shifts": [shift], "cost": 80, "stats": "fast", "solver": "other"})

    assert (plan.shifts[0].id, plan.shifts[0].team, plan.cost) == ("7", "1", None)


def test_a_misspelt_key_in_a_plan_is_not_passed_over():
    shift = {"id": "s", "type": "day", "day": "2013-07-08", "activites": []}

    with pytest.raises(cpshift.InputError, match="did you mean 'activities'"):
        cpshift.parse_plan({"shifts": [shift]})


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "p.json").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)

    with pytest.raises(cpshift.InputError, match="No space left"):
        cpshift.save_plan(cpshift.Plan(shifts=[]), tmp_path / "p.json")

    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
