"""A MkDocs hook: puts what the command line says of itself where a page has a marker for it."""

import re
from collections.abc import Iterator

from typer.main import get_command
from typer.testing import CliRunner

from cpshift import list_plugins
from cpshift.cli.main import app

_MARKER = re.compile(r"<!-- generated: (\w+) -->")
_SHARED_PARAMETERS = "Every rule takes:"


def on_page_markdown(markdown: str, **_: object) -> str:
    writers = {"commands": _commands, "rules": _rules}
    return _MARKER.sub(lambda marker: "\n".join(writers[marker[1]]()), markdown)


def _commands() -> Iterator[str]:
    for name, command in get_command(app).commands.items():
        subcommands = [[name, sub] for sub in getattr(command, "commands", ())]
        for words in subcommands or [[name]]:
            yield _section(" ".join(words), _printed(*words, "--help"))


def _rules() -> Iterator[str]:
    for name in sorted(offer.name for offer in list_plugins() if offer.kind == "rules"):
        own, _, _ = _printed("rules", "show", name).partition(_SHARED_PARAMETERS)
        yield _section(name, own)


def _printed(*arguments: str) -> str:
    result = CliRunner().invoke(app, arguments, prog_name="cpshift", catch_exceptions=False)
    if result.exit_code:
        raise RuntimeError(f"cpshift {' '.join(arguments)} failed:\n{result.output}")
    return result.output


def _section(title: str, text: str) -> str:
    return f"### {title}\n\n```text\n{text.strip()}\n```\n"
