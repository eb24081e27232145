"""Prints pip constraints that hold each dependency to the least version that is declared for it."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    if (match := re.match(r"([\w-]+)>=([\w.]+)", requirement)) is None:
        raise SystemExit(f"pyproject.toml: {requirement!r} has no least version; add one with >=")
    print(f"{match[1]}=={match[2]}")
