"""Finds plugins, and collects what they offer. There is one manager for each call."""

from __future__ import annotations

import hashlib
import inspect
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import entry_points
from os import PathLike
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, NamedTuple

import pluggy

from cpshift.api import hooks
from cpshift.api.features import Feature
from cpshift.model.errors import PluginError, suggestion

_HOOKS = [name for name in vars(hooks) if name.startswith("cpshift_")]


class Offer(NamedTuple):
    """One class that a plugin hands over."""

    kind: str  # the hook's name without `cpshift_`
    name: str
    plugin: str
    provided: type[Any]

    @property
    def summary(self) -> str:
        return (self.provided.__doc__ or "").strip().partition("\n")[0]


class Source(NamedTuple):
    """A plugin's file with its content, which another machine can load too."""

    path: str
    content: bytes

    @classmethod
    def of(cls, path: str | PathLike[str]) -> Source:
        if not (file := Path(path)).is_file():
            raise PluginError(f"plugin {file}: there is no such file; check the path")
        with blame(f"plugin {file} cannot be loaded"):
            return cls(str(file), file.read_bytes())


class Plugins:
    """Installed plugins in the order of their names, built-ins first, and then those given.

    A given plugin is the path of a Python file, or a module or object with hook implementations.
    """

    def __init__(self, given: Iterable[object] = ()) -> None:
        self._manager = pluggy.PluginManager("cpshift")
        self._manager.add_hookspecs(hooks)
        installed = {point.value: point for point in entry_points(group="cpshift")}
        for point in sorted(installed.values(), key=lambda p: (not is_built_in(p.value), p.name)):
            with blame(f"plugin {point.value} cannot be loaded"):
                self._register(point.load(), point.value)
        self.given = list(given)
        for plugin in self.given:
            if isinstance(plugin, str | PathLike | Source):
                source = plugin if isinstance(plugin, Source) else Source.of(plugin)
                self._register(_load(source), source.path)
            else:
                self._register(plugin, getattr(plugin, "__name__", type(plugin).__name__))
        self.offers = [offer for hook in _HOOKS for offer in self._collect(hook)]
        self.bound_rules: dict[str, Any] = {}  # by their parameters; see `rulebook.bind_uses`

    @classmethod
    def of(cls, given: Iterable[object]) -> Plugins:
        """Loads the given plugins, unless they are loaded already. So a command loads them once."""
        return given if isinstance(given, cls) else cls(given)

    def __iter__(self) -> Iterator[object]:
        return iter(self.given)

    @property
    def features(self) -> list[type[Feature]]:
        return list(self.provided("features", Feature).values())

    def provided(self, kind: str, base: type[Any]) -> dict[str, type[Any]]:
        """The classes of one hook, by name."""
        offers = [offer for offer in self.offers if offer.kind == kind]
        for offer in offers:
            if not issubclass(offer.provided, base):
                raise PluginError(
                    f"plugin {offer.plugin}: cpshift_{kind} returned {offer.provided.__name__};"
                    f" make it a subclass of {base.__name__}"
                )
        return {offer.name: offer.provided for offer in offers}

    def as_fault_of_plugin(self, error: Exception) -> PluginError | None:
        """The error, blamed on the innermost plugin that it passed through. Built-ins are ours."""
        if isinstance(error, PluginError):
            return error
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        if (culprit := self.innermost(reversed(frames))) is None:
            return None
        return PluginError(f"{culprit} failed: {describe_exception(error)}")

    def innermost(self, frames: Iterable[FrameType]) -> str | None:
        """The plugin and the function of the first frame that is in a site's plugin."""
        modules = {offer.provided.__module__: offer.plugin for offer in self.offers}
        for frame in frames:
            module = frame.f_globals.get("__name__", "")
            if module in modules and not is_built_in(module):
                return f"plugin {modules[module]}: {frame.f_code.co_qualname}"
        return None

    def _register(self, plugin: object, name: str) -> None:
        if self._manager.has_plugin(name):
            return
        marked = _marked_functions(plugin)
        for key, function in marked.items():
            if (function.cpshift_impl["specname"] or key) not in _HOOKS:
                raise PluginError(f"plugin {name}: {key} is not a hook; {suggestion(key, _HOOKS)}")
        for key in _HOOKS:
            if hasattr(plugin, key) and key not in marked:
                raise PluginError(f"plugin {name}: {key} is not marked; put @hookimpl above it")
        if not marked:
            raise PluginError(
                f"plugin {name} implements no hook; add a function marked @hookimpl and named one"
                f" of {', '.join(_HOOKS)}"
            )
        module = ModuleType(name)
        vars(module).update({key: _as_python(function) for key, function in marked.items()})
        self._manager.register(module, name)

    def _collect(self, hook: str) -> Iterator[Offer]:
        kind = hook.removeprefix("cpshift_")
        taken: dict[str, Offer] = {}
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            plugin = implementation.plugin_name
            with blame(f"plugin {plugin}: {hook} failed"):
                returned = implementation.function()
                classes = list(returned) if isinstance(returned, Iterable) else [returned]
            for provided in classes:
                name = getattr(provided, "name", None)
                if not isinstance(provided, type) or not isinstance(name, str):
                    raise PluginError(
                        f"plugin {plugin}: {hook} returned {provided!r};"
                        " return a list of classes, each with a `name`"
                    )
                if name in taken:
                    raise PluginError(
                        f"plugin {plugin}: the name {name!r} in {hook} is taken by plugin"
                        f" {taken[name].plugin}; rename one"
                    )
                taken[name] = Offer(kind, name, plugin, provided)
        yield from taken.values()


@contextmanager
def blame(what: str) -> Iterator[None]:
    """Turns an exception in a plugin's code into a `PluginError` that says where it arose."""
    try:
        yield
    except PluginError:
        raise
    except Exception as error:
        raise PluginError(f"{what}: {describe_exception(error)}") from error


def describe_exception(error: Exception) -> str:
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg} ({error.filename}, line {error.lineno})"
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({frame.filename}, line {frame.lineno})"


def _marked_functions(plugin: object) -> dict[str, Any]:
    members = {key: getattr(plugin, key, None) for key in dir(plugin) if not key.startswith("__")}
    return {
        key: member
        for key, member in members.items()
        if inspect.isroutine(member) and hasattr(member, "cpshift_impl")
    }


def _as_python(function: Any) -> object:
    """pluggy passes over compiled functions, so each hook is handed to it inside a plain one."""
    return hooks.hookimpl(**function.cpshift_impl)(lambda: function())


def is_built_in(module: str) -> bool:
    return module.partition(".")[0] in ("cpshift_plugins", "cpshift_rules")


def _load(source: Source) -> ModuleType:
    path = Path(source.path)
    name = "cpshift_plugin_" + hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    module = ModuleType(name)
    module.__file__ = str(path)
    sys.modules[name] = module  # pydantic and dataclasses look a class's module up by name
    with blame(f"plugin {path} cannot be loaded"):
        exec(compile(source.content, str(path), "exec", dont_inherit=True), vars(module))
    return module
