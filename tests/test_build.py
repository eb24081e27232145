"""What holds for the package as a whole."""

import ast
import importlib
import re
from pathlib import Path

import pytest

import cpshift
from cpshift.kernel import COMPILED
from support.build import ROOT, scenario
from support.surface import PUBLIC


def test_either_every_module_with_a_header_is_compiled_or_none_is():
    names = [
        ".".join(header.relative_to(root).with_suffix("").parts)
        for root, package in [(ROOT, "cpshift"), (ROOT / "plugins", "cpshift_plugins")]
        for header in (root / package).rglob("*.pxd")
    ]

    suffixes = {Path(importlib.import_module(name).__file__).suffix == ".py" for name in names}

    assert suffixes == {not COMPILED}


def test_an_uncompiled_solve_warns(monkeypatch):
    monkeypatch.setattr("cpshift.search.solver.COMPILED", False)

    with pytest.warns(RuntimeWarning, match="running uncompiled"):
        cpshift.solve(scenario())


def nodes_of(paths):
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT), node


PLUGIN_FILES = [*(ROOT / "plugins").rglob("*.py"), *(ROOT / "rules").rglob("*.py")]


def test_built_in_plugins_and_rules_import_only_public_names():
    modules = [importlib.import_module(name) for name in PUBLIC]
    public = {id(getattr(module, name)) for module in modules for name in module.__all__}
    public |= set(map(id, modules))
    private = [
        f"{path}: {node.module}.{alias.name}"
        for path, node in nodes_of(PLUGIN_FILES)
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "cpshift"
        for alias in node.names
        if id(getattr(importlib.import_module(node.module), alias.name)) not in public
    ]
    private += [
        f"{path}: {alias.name}"
        for path, node in nodes_of(PLUGIN_FILES)
        if isinstance(node, ast.Import)
        for alias in node.names
        if alias.name.startswith("cpshift.") and alias.name not in PUBLIC
    ]

    assert private == []


def test_built_in_plugins_and_rules_touch_no_private_member_of_another_object():
    private = [
        f"{path}:{node.lineno}: {ast.unparse(node)}"
        for path, node in nodes_of(PLUGIN_FILES)
        if isinstance(node, ast.Attribute) and re.fullmatch("_[^_].*", node.attr)
        if ast.unparse(node.value) not in ("self", "cls", "super()")
    ]

    assert private == []


def test_the_check_of_a_built_in_feature_shares_no_code_with_the_search():
    folders = (ROOT / "plugins" / "cpshift_plugins" / "constraints").glob("*/propagators.py")
    nodes = nodes_of(path.with_name("check.py") for path in folders)

    imported = {node.module for _, node in nodes if isinstance(node, ast.ImportFrom)}

    imported = {name for name in imported if not name.endswith(".fields")}  # a feature's own keys
    assert {name for name in imported if "cpshift" in name} == {"cpshift", "cpshift.features"}
