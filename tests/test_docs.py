"""Runs the examples of each page in order, in a scratch folder, and holds the pages to the code.

- A block after `<!-- file: NAME -->` is saved. Other Python blocks are executed.
- Each line of a block after `<!-- prints -->` must be in what the last Python block printed.
- In a console block, each `$ cpshift` line is run, and the lines below it must be in what it
  prints. A command that fails ends with `  # exits with N`. A line `...` stands for any output.
- After `<!-- figures vary -->`, a console block's numbers need not match. It is for results that
  are not proven optimal, and so change with the search.
- Blocks of `sh` and other blocks of `text` are only shown.
"""

import contextlib
import io
import re
import runpy
import shlex
import shutil
import tomllib

import pytest

from cpshift import list_plugins
from cpshift.api import hooks
from support.build import ROOT
from support.command import cpshift

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "scenarios/README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- (?:file: (\S+)|([\w ]+)) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose_of(page):
    return BLOCK.sub("", text_of(page))


def assert_shown(lines, output):
    assert [line for line in lines if line != "..." and line not in output] == [], output


def without_figures(text):
    return re.sub(r" +", " ", re.sub(r"[+-]?\d[\d.,]*", "0", text))


def run_console(block, figures_vary):
    for example in block.split("$ cpshift ")[1:]:
        command, *expected = example.splitlines()
        command, _, code = command.partition("  # exits with ")
        result = cpshift(*shlex.split(command))
        assert result.returncode == int(code or 0), result.stderr
        output = result.stdout + result.stderr
        if figures_vary:
            expected, output = map(without_figures, expected), without_figures(output)
        assert_shown(expected, output)


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=name_of)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names, printed = {"__name__": "example"}, io.StringIO()
    for file, marker, language, block in BLOCK.findall(text_of(page)):
        if file:
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_text(block, encoding="utf-8")
        elif marker == "prints":
            assert_shown(block.splitlines(), printed.getvalue())
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            run_console(block, figures_vary=marker == "figures vary")
        else:
            assert language in ("sh", "text"), "an example that does not run"


def test_every_hook_has_an_example():
    examples = "".join(map(text_of, PAGES))

    names = [name for name in vars(hooks) if name.startswith("cpshift_")]

    assert [name for name in names if f"def {name}():" not in examples] == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\(([^)]+)\)", prose_of(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)

    assert broken == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_files_that_a_page_names_exist(page):
    named = re.findall(r"`((?:cpshift|plugins|rules|tests|docs|\.ci)/[\w./-]+)`", prose_of(page))

    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_picture_shows_every_layer_and_no_import_points_up():
    contracts = tomllib.loads(text_of(ROOT / "pyproject.toml"))["tool"]["importlinter"]["contracts"]
    layers = next(one["layers"] for one in contracts if one["type"] == "layers")
    picture = re.search(r"```text\n(.*?)```", text_of(DOCS / "contributing.md"), re.DOTALL)[1]

    tiers = [re.findall(r"(?<=  )[a-z]+(?=  )", tier) for tier in re.split(r".*▼.*", picture)]

    assert len(tiers) == 3
    assert [name for tier in tiers for name in sorted(tier, key=layers.index)] == layers


def test_the_generated_reference_has_every_command_and_rule():
    fill_in = runpy.run_path(str(DOCS / "generate.py"))["on_page_markdown"]
    files = (ROOT / "cpshift/cli/commands").glob("[a-z]*.py")
    rules = [offer.name for offer in list_plugins() if offer.kind == "rules"]

    commands = fill_in(text_of(DOCS / "reference/commands.md"))
    library = fill_in(text_of(DOCS / "reference/rule-library.md"))

    assert set(re.findall(r"^Usage: cpshift ([\w-]+)", commands, re.MULTILINE)) == {
        file.stem.replace("_", "-") for file in files
    }
    assert "max_travel" in rules
    assert re.findall(r"^### (\w+)", library, re.MULTILINE) == sorted(rules)
