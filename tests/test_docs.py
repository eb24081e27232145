"""Runs the examples of each page in order, in a scratch folder.

A block after `<!-- file: NAME -->` is saved. Other Python blocks are executed. In a console block,
each `$ cpshift` line is run, and the lines below it must appear in what it prints.
"""

import re
import shlex
import shutil

import pytest

from cpshift.api import hooks
from support.build import ROOT
from support.command import cpshift

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def run_console(block):
    for example in block.split("$ cpshift ")[1:]:
        command, *expected = example.splitlines()
        command, _, code = command.partition("  # exits with ")
        result = cpshift(*shlex.split(command))
        assert result.returncode == int(code or 0), result.stderr
        for line in expected:
            assert line in result.stdout + result.stderr


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {"__name__": "example"}
    for file, language, block in BLOCK.findall(text_of(page)):
        if file:
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            run_console(block)
        else:
            assert language == "sh", "an example that does not run"


def test_every_hook_has_an_example():
    examples = "".join(map(text_of, PAGES))

    names = [name for name in vars(hooks) if name.startswith("cpshift_")]

    assert [name for name in names if f"def {name}():" not in examples] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", text_of(page))

    assert [target for target in targets if not (page.parent / target).exists()] == []
