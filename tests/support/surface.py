"""What programs can rely on. `python tests/support/surface.py` prints it, for a release."""

import inspect
from importlib import import_module

from pydantic import BaseModel
from typer.main import get_command

import cpshift
from cpshift.api import hooks
from cpshift.cli.main import app
from cpshift.search.options import Options

PUBLIC = [
    "cpshift",
    *(
        f"cpshift.{name}"
        for name in (
            "features",
            "kernel",
            "cp",
            "planning",
            "search",
            "columns",
            "demand",
            "roster",
            "testing",
        )
    ),
]


def surface():
    """A line for each name, parameter, flag and plugin. One that must be given ends in `!`."""
    lines = [f"hook:{name}" for name in vars(hooks) if name.startswith("cpshift_")]
    lines += [f"option:{name}" for name in Options.__annotations__]
    for module in map(import_module, PUBLIC):
        for name in module.__all__:
            found = getattr(module, name)
            is_function = inspect.isfunction(found) and module.__name__ in (
                "cpshift",
                "cpshift.testing",
            )
            lines += _line(
                f"{module.__name__}.{name}", _parameters(found) if is_function else _fields(found)
            )
    for offer in cpshift.list_plugins():
        lines += _line(f"{offer.kind}:{offer.name}", _fields(offer.provided))
    return lines + list(_commands("cpshift", get_command(app)))


def _line(name, parts):
    return [" ".join([name, *parts])]


def _parameters(function):
    for at, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            place = "" if one.kind == one.KEYWORD_ONLY else f"{at}:"
            yield place + one.name + "!" * (one.default is one.empty)


def _fields(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return [name + "!" * field.is_required() for name, field in kind.model_fields.items()]
    return list(getattr(kind, "__dataclass_fields__", ()))


def _commands(path, command):
    parts = [
        (flag if flag.startswith("-") else f"{at}:") + "!" * one.required
        for at, one in enumerate(command.params)
        for flag in one.opts
    ]
    yield from _line(f"command:{path}", parts)
    for name, child in getattr(command, "commands", {}).items():
        yield from _commands(f"{path}/{name}", child)


if __name__ == "__main__":
    print(*surface(), sep="\n")
