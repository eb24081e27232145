"""The command `new-plugin`, which fills in the files of `cli/template`."""

from __future__ import annotations

import keyword
import re
import sys
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from cpshift.model.errors import InputError

_FILES = {
    "pyproject.toml": "pyproject.toml",
    "README.md": "README.md",
    "rules.py": "$package/__init__.py",
    "test_rules.py": "tests/test_rules.py",
}
_TAKEN = {
    "cpshift",
    "cpshift_plugins",
    "cpshift_rules",
    "tests",
    "pytest",
    "hypothesis",
    "pydantic",
}


def new_plugin(
    name: Annotated[str, typer.Argument(help="The package's name, such as newark_rules.")],
    directory: Annotated[Path, typer.Option(help="Where to make its folder.")] = Path(),
) -> None:
    """Write a package with a first rule, and tests that pass."""
    folder = directory / name
    _write_package(_package_name(name), folder)
    print(f"Wrote {folder}\n\n  cd {folder}\n  pytest\n  pip install --no-deps .")


def _package_name(name: str) -> str:
    package = name.lower().replace("-", "_")
    if not re.fullmatch(r"[a-z]\w*(?<!_)", package, re.ASCII) or keyword.iskeyword(package):
        remedy = "use letters, digits, - and _, beginning with a letter, as in newark_rules"
        raise InputError([f"name: {name!r} cannot be a package's name; {remedy}"])
    if package in _TAKEN or package in sys.stdlib_module_names:
        raise InputError([f"name: {name!r} is taken by another package; try {package}_rules"])
    return package


def _write_package(package: str, folder: Path) -> None:
    from importlib.resources import files

    templates = files("cpshift.cli").joinpath("template")
    words = {"package": package, "project": package.replace("_", "-")}
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(["is not empty; choose another name, or move it away"], str(folder))
        for template, target in _FILES.items():
            text = templates.joinpath(f"{template}.template").read_text(encoding="utf-8")
            path = folder / Template(target).substitute(words)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(Template(text).substitute(words), encoding="utf-8")
    except OSError as error:
        problem = f"cannot be written ({error.strerror}); choose another place"
        raise InputError([problem], str(folder)) from None
