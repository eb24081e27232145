"""What holds for the package as a whole."""

import ast
import importlib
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


def test_built_in_plugins_and_rules_import_only_public_names():
    modules = [importlib.import_module(name) for name in PUBLIC]
    public = {id(getattr(module, name)) for module in modules for name in module.__all__}
    private = [
        f"{path.name}: {node.module}.{alias.name}"
        for path in [*(ROOT / "plugins").rglob("*.py"), *(ROOT / "rules").rglob("*.py")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "cpshift"
        for alias in node.names
        if id(getattr(importlib.import_module(node.module), alias.name)) not in public
    ]

    assert private == []
