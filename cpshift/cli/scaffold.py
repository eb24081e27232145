"""Writes a new plugin package from the files in `template`."""

from __future__ import annotations

import keyword
import re
import sys
from importlib.resources import files
from pathlib import Path
from string import Template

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


def write_package(name: str, directory: Path) -> Path:
    package = name.lower().replace("-", "_")
    if not re.fullmatch(r"[a-z]\w*(?<!_)", package, re.ASCII) or keyword.iskeyword(package):
        remedy = "use letters, digits, - and _, beginning with a letter, as in newark_rules"
        raise InputError([f"name: {name!r} cannot be a package's name; {remedy}"])
    if package in _TAKEN or package in sys.stdlib_module_names:
        raise InputError([f"name: {name!r} is taken by another package; try {package}_rules"])
    folder = directory / name
    words = {"package": package, "project": package.replace("_", "-")}
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(["is not empty; choose another name, or move it away"], str(folder))
        for template, target in _FILES.items():
            text = (
                files("cpshift.cli")
                .joinpath("template", f"{template}.template")
                .read_text(encoding="utf-8")
            )
            path = folder / Template(target).substitute(words)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(Template(text).substitute(words), encoding="utf-8")
    except OSError as error:
        problem = f"cannot be written ({error.strerror}); choose another place"
        raise InputError([problem], str(folder)) from None
    return folder
