"""Does the main job with whichever cpshift is installed, in a scratch folder.

Its argument is `compiled` or `uncompiled`. It needs nothing but cpshift.
"""

import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

import cpshift


def run(command):
    arguments = [sys.executable, "-m", "cpshift", *command.split()]
    return subprocess.run(
        arguments, cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


assert Path(cpshift.__file__).parents[1] != Path(__file__).resolve().parents[1], (
    "it is the checkout"
)
for package in ("cpshift", "cpshift_plugins", "cpshift_rules"):
    assert files(package).joinpath("py.typed").is_file(), f"{package} lacks py.typed"
with tempfile.TemporaryDirectory() as folder:
    for command in ("init", "init --roster r.json", "init --standards s.json", "new-plugin mine"):
        run(command)
    said = run("solve scenario.xlsx -o plan.xlsx --report plan.html --steps 50 --workers 2")
    assert f" s, {sys.argv[1]}\n" in said, said
    assert "The plan is valid." in run("check scenario.xlsx plan.xlsx")
print(f"The install at {Path(cpshift.__file__).parent} works, {sys.argv[1]}.")
