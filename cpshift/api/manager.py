"""Finds plugins, and collects what they offer. There is one manager for each call."""

from __future__ import annotations

import copy
import hashlib
import inspect
import re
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
from cpshift.api.features import Feature, overrides
from cpshift.model.errors import PluginError, suggestion
from cpshift.model.plan import Cost

_HOOKS = [name for name in vars(hooks) if name.startswith("cpshift_")]
_KINDS = [hook.removeprefix("cpshift_") for hook in _HOOKS if hook != "cpshift_disabled"]
_NEEDED = ("releases", "orders", "acceptances")  # a step of the search takes one of each
_CORE_COSTS = {*Cost.model_fields, *dir(Cost), "changes"} - {"shift_limits", "qualification_limits"}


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


class _FeaturesOff(NamedTuple):
    """A plugin that disables these features."""

    names: list[str]

    @hooks.hookimpl
    def cpshift_disabled(self) -> list[str]:
        return [f"features:{name}" for name in self.names]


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
        self._offered = self._all_offers()
        self._disable(list(self._requests_to_disable(self._offered)))
        self._require_one_of_each_name()
        self._require_enough_to_search()
        self.bound_rules: dict[str, Any] = {}  # by their parameters; see `rulebook.bind_uses`

    @classmethod
    def of(cls, given: Iterable[object]) -> Plugins:
        """Loads the given plugins, unless they are loaded already. So a command loads them once."""
        return given if isinstance(given, cls) else cls(given)

    def without_features(self, names: list[str]) -> Plugins:
        """The same plugins with these features disabled. Nothing is loaded again."""
        if not names:
            return self
        fewer, switch = copy.copy(self), _FeaturesOff(names)
        fewer.given = [*self.given, switch]  # for other processes, which load what was given
        fewer._disable([*self._disabling, *((type(switch).__name__, "features", n) for n in names)])
        return fewer

    def __iter__(self) -> Iterator[object]:
        return iter(self.given)

    @property
    def features(self) -> list[type[Feature]]:
        return list(self.provided("features", Feature).values())

    @property
    def disabled_features(self) -> list[type[Feature]]:
        """Those that are replaced are among them."""
        return [offer.provided for offer in self.disabled if offer.kind == "features"]

    @property
    def plain_constraints(self) -> list[str]:
        """The names of constraints that no feature brought, and so have no check and no ties."""
        of_features = [feature.constraint for feature in self.features]
        offered = self.provided("constraints", object)
        return [name for name, kind in offered.items() if kind not in of_features]

    def disabled_by(self, kind: str, name: str) -> str | None:
        """The plugin that disables something, if one does."""
        return next((by for by, *target in self._disabling if target == [kind, name]), None)

    def provided(self, kind: str, base: type[Any]) -> dict[str, type[Any]]:
        """The classes of one hook, by name. The constraints include those of features."""
        offers = [offer for offer in self.offers if offer.kind == kind]
        for offer in offers:
            if not issubclass(offer.provided, base):
                raise PluginError(
                    f"plugin {offer.plugin}: {kind}:{offer.name} is {offer.provided.__name__};"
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

    def _all_offers(self) -> list[Offer]:
        by_kind = {kind: list(self._offers_of(kind)) for kind in _KINDS}
        of_features = []
        for offer in by_kind["features"]:
            _require_whole(offer)
            if (constraint := offer.provided.constraint) is not None:
                of_features.append(offer._replace(kind="constraints", provided=constraint))
        by_kind["constraints"][:0] = of_features
        return [offer for offers in by_kind.values() for offer in offers]

    def _offers_of(self, kind: str) -> Iterator[Offer]:
        for plugin, provided in self._returned(f"cpshift_{kind}"):
            name = getattr(provided, "name", None)
            if not isinstance(provided, type) or not isinstance(name, str):
                raise PluginError(
                    f"plugin {plugin}: cpshift_{kind} returned {provided!r};"
                    " return a list of classes, each with a `name`"
                )
            yield Offer(kind, name, plugin, provided)

    def _returned(self, hook: str) -> Iterator[tuple[str, object]]:
        """Each item that a plugin's hook returns, with the plugin. A single one needs no list."""
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            plugin = implementation.plugin_name
            with blame(f"plugin {plugin}: {hook} failed"):
                returned = implementation.function()
                is_many = isinstance(returned, Iterable) and not isinstance(returned, str)
                items = list(returned) if is_many else [returned]
            yield from ((plugin, item) for item in items)

    def _requests_to_disable(self, offers: list[Offer]) -> Iterator[tuple[str, str, str]]:
        """Each as the plugin that asks, a kind and a name."""
        for plugin, text in self._returned("cpshift_disabled"):
            kind, _, name = str(text).partition(":")
            others = [offer for offer in offers if offer.plugin != plugin]
            names = [offer.name for offer in others if offer.kind == kind]
            if name not in names:
                meant = [f"{one.kind}:{one.name}" for one in others if one.name == (name or kind)]
                if meant:
                    remedy = f"did you mean {meant[0]!r}?"
                elif kind in _KINDS:
                    remedy = suggestion(name, names)
                else:
                    remedy = f"write KIND:NAME, with one of the kinds {', '.join(_KINDS)}"
                raise PluginError(
                    f"plugin {plugin}: cpshift_disabled names {text!r}, which no other plugin"
                    f" offers; {remedy}"
                )
            yield plugin, kind, name
            # Without its propagators, a feature would only refuse what the search finds.
            own = Offer(kind, name, plugin, object)[:3]
            if kind == "constraints" and all(offer[:3] != own for offer in offers):
                yield plugin, "features", name

    def _disable(self, requests: list[tuple[str, str, str]]) -> None:
        """Divides all that is offered into `disabled` and `offers`."""
        self._disabling = requests
        self.disabled = list(filter(self._is_disabled, self._offered))
        self.offers = [offer for offer in self._offered if offer not in self.disabled]

    def _is_disabled(self, offer: Offer) -> bool:
        """A feature takes its constraint with it. No plugin disables its own offers."""
        kinds = {offer.kind}
        if offer.kind == "constraints" and any(
            other[:3] == ("features", offer.name, offer.plugin) for other in self._offered
        ):
            kinds.add("features")
        return any(
            by != offer.plugin and kind in kinds and name == offer.name
            for by, kind, name in self._disabling
        )

    def _require_one_of_each_name(self) -> None:
        taken: dict[tuple[str, str], Offer] = {}
        for offer in self.offers:
            kind, name, plugin, _ = offer
            if (first := taken.setdefault((kind, name), offer)) is not offer:
                raise PluginError(
                    f"plugin {plugin}: the name {name!r} in cpshift_{kind} is taken by plugin"
                    f" {first.plugin}; rename one, or replace that one by returning"
                    f" '{kind}:{name}' from cpshift_disabled"
                )

    def _require_enough_to_search(self) -> None:
        for plugin, kind, _ in self._disabling:
            if kind in _NEEDED and not self.provided(kind, object):
                raise PluginError(
                    f"plugin {plugin}: cpshift_disabled leaves no {kind}, and the search needs"
                    f" one; keep one, or offer your own from cpshift_{kind}"
                )


def _require_whole(offer: Offer) -> None:
    """A feature's parts must fit together."""
    feature, title = offer.provided, f"plugin {offer.plugin}: feature {offer.name}"
    if not issubclass(feature, Feature):
        raise PluginError(f"{title} is {feature.__name__}; make it a subclass of Feature")
    judges = [m for m in ("check_shift", "check_plan", "charges") if overrides(feature, m)]
    if not isinstance(feature.constraint, type) and (judges or feature.constraint is not None):
        raise PluginError(
            f"{title} has no constraint that the search could obey; set `constraint` to a subclass"
            " of Constraint, or write a rule, which needs only a check"
        )
    cost = feature.cost_name or feature.name
    if "charges" in judges and (cost in _CORE_COSTS or not re.fullmatch(r"[a-z][\w-]*", cost)):
        raise PluginError(
            f"{title} cannot have a part of the cost named {cost!r}; set `cost_name` to a word in"
            " lower case that is not in use"
        )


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
