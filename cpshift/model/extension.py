"""The scenario's models, extended by the fields that plugins' features bring.

In go features, each with a pydantic model for the fields of the scenario, of tasks, of shift types
or of people. Out come subclasses of `Scenario`, `Task` and the rest that inherit those models too.
So a feature's field is validated, copied, saved and described just as a built-in one is.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, ClassVar, TypeVar, get_args

from pydantic import BaseModel, model_validator

from cpshift.model import pickling
from cpshift.model.errors import PluginError
from cpshift.model.fields import Record, composed
from cpshift.model.scenario import Scenario, ShiftType, Task
from cpshift.model.staff import Person
from cpshift.model.standards import Standard

_R = TypeVar("_R", bound=Record)
FeatureClass = type[Any]  # a subclass of `cpshift.api.features.Feature`
_PLAIN = (type(None), bool, int, float, str, list, dict)

# The attribute of a feature that extends each model. A standard hands its values to its tasks.
EXTENSIBLE: dict[type[Record], str] = {
    Task: "task_fields",
    ShiftType: "shift_type_fields",
    Person: "person_fields",
    Standard: "task_fields",
    Scenario: "scenario_fields",
}
_SECTIONS: dict[str, type[Record]] = {
    "tasks": Task,
    "shift_types": ShiftType,
    "staff": Person,
    "standards": Standard,
}


class Extension:
    """The models for one set of features. Get it from `extension_for`, which builds it once."""

    def __init__(self, features: tuple[FeatureClass, ...]) -> None:
        self.features = features
        self._owners = {base: _owners_of_keys(base, features) for base in EXTENSIBLE}
        self._models: dict[type[Record], Any] = {}
        for base in _SECTIONS.values():
            self._models[base] = self._subclass(base, {})
        sections = {key: self._models[base] for key, base in _SECTIONS.items()}
        self._models[Scenario] = self._subclass(Scenario, sections)

    def model(self, base: type[_R]) -> type[_R]:
        """The class that stands for `Task`, say. It is `Task` itself if nothing extends that."""
        model: type[_R] = self._models[base]
        return model

    def owners(self, base: type[Record]) -> Mapping[str, str]:
        """The keys that are added to this model, each with the name of its feature."""
        return self._owners[base]

    def features_used_by(self, scenario: Scenario) -> set[str]:
        """The names of those features to whose fields the scenario gives a value."""
        used = {self._owners[Scenario][key] for key in added_values(scenario)}
        for section, base in _SECTIONS.items():
            for item in getattr(scenario, section):
                used.update(self._owners[base][key] for key in added_values(item))
        return used

    def ready(self, data: object) -> object:
        """A scenario or its data, with objects of other classes than ours turned into data."""
        if isinstance(data, Scenario):
            if type(data) is self._models[Scenario] and self._has_own_items(vars(data)):
                return data
            data = _as_data(data)
        if not isinstance(data, dict):
            return data
        lists = {
            section: [
                _as_data(item) if isinstance(item, base) and type(item) is not model else item
                for item in data[section]
            ]
            for section, base in _SECTIONS.items()
            if isinstance(data.get(section), list) and (model := self._models[base]) is not base
        }
        return data | lists

    def _has_own_items(self, data: Mapping[str, Any]) -> bool:
        return all(
            self._models[base] is base or set(map(type, data[section])) <= {self._models[base]}
            for section, base in _SECTIONS.items()
        )

    def _subclass(self, base: type[Record], sections: Mapping[str, Any]) -> type[Record]:
        """`sections` are the scenario's lists, with the class of their items."""
        added = list(dict.fromkeys(model for _, model in _field_models(base, self.features)))
        changed = {key: model for key, model in sections.items() if model is not _SECTIONS[key]}
        if not (added or changed):
            return base
        namespace = {
            "__module__": __name__,
            "__annotations__": {key: list[model] for key, model in changed.items()},  # type: ignore[valid-type]
            **{key: copy.copy(base.model_fields[key]) for key in changed},
            "model_config": Record.model_config | {"use_attribute_docstrings": False},
        }
        model: Any = type(Record)(base.__name__, (_Extended, *added, base), namespace)  # type: ignore[misc]
        model._extension, model._base = self, base
        return model  # type: ignore[no-any-return]

    def __reduce__(self) -> tuple[Any, ...]:
        return _extension_from, (pickling.dumps(self.features),)


def extension_for(features: Iterable[FeatureClass]) -> Extension:
    """Raises `PluginError` if the fields of a feature are unfit, or clash with others."""
    with_fields = (
        feature
        for feature in features
        if any(getattr(feature, attribute) is not None for attribute in EXTENSIBLE.values())
    )
    in_order: list[Any] = sorted(with_fields, key=lambda feature: feature.name)
    return _cached_extension(*in_order)


def extension_of(data: object, features: Iterable[FeatureClass] = ()) -> Extension:
    """For these features, and for those that a scenario or the objects in its data came with.

    Of those that it came with, one yields to a given feature with its name or one of its keys.
    """
    content = vars(data) if isinstance(data, Scenario) else data
    classes = {type(data)}
    for section in _SECTIONS:
        if isinstance(content, dict) and isinstance(content.get(section), list):
            classes.update(map(type, content[section]))
    chosen = list(features)
    for model in classes:
        if issubclass(model, _Extended):
            for feature in model._extension.features:
                if not any(_replaces(other, feature) for other in chosen):
                    chosen.append(feature)
    return extension_for(chosen)


def added_values(item: Record) -> dict[str, Any]:
    """The values of features' fields as in JSON, without those that are the default."""
    if not isinstance(item, _Extended):
        return {}
    keys = set(item._extension.owners(item._base))
    return item.model_dump(mode="json", include=keys, exclude_defaults=True)


def models_in(annotation: object) -> Iterator[type[BaseModel]]:
    """The models that a type such as `list[Break] | None` names."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


class _Extended(BaseModel):
    """A base of every generated class. None of those can be imported, so pickle needs help."""

    _extension: ClassVar[Extension]
    _base: ClassVar[type[Record]]

    @model_validator(mode="before")
    @classmethod
    def _with_composed_accents(cls, data: object) -> object:
        """A feature's text is read as built-in names are, so that it can refer to those."""
        if not isinstance(data, dict):
            return data
        added = cls._extension.owners(cls._base)
        if data.keys().isdisjoint(added):
            return data
        return data | {key: composed(data[key]) for key in added if key in data}

    def __eq__(self, other: object) -> bool:
        """An item that gives no added field a value equals the item without those fields."""
        if not isinstance(other, self._base):
            return NotImplemented
        built_in = self._base.model_fields
        if any(getattr(self, key) != getattr(other, key) for key in built_in):
            return False
        return added_values(self) == added_values(other)  # type: ignore[arg-type]

    def __reduce__(self) -> tuple[Any, ...]:
        values = dict(vars(self))
        added = {key: values.pop(key) for key in self._extension.owners(self._base)}
        if all(type(value) in _PLAIN and not value for value in added.values()):
            values, added = values | added, {}  # most are blank, and plain pickle is much faster
        packed = pickling.dumps(added) if added else b""
        return _item_from, (self._extension, self._base, values, packed, self.model_fields_set)


def _item_from(
    extension: Extension, base: type[Record], values: dict[str, Any], added: bytes, given: set[str]
) -> Record:
    item = object.__new__(extension.model(base))
    values = values | pickling.loads(added) if added else values
    state = {"__dict__": values, "__pydantic_fields_set__": given}
    item.__setstate__(state | {"__pydantic_extra__": None, "__pydantic_private__": None})
    return item


def _extension_from(features: bytes) -> Extension:
    return extension_for(pickling.loads(features))


@lru_cache(maxsize=32)
def _cached_extension(*features: FeatureClass) -> Extension:
    return Extension(features)


def _as_data(item: Record) -> dict[str, Any]:
    """Added values become plain too, since their classes may be of an earlier load of a plugin."""
    if not isinstance(item, _Extended):
        return dict(vars(item))
    added = item._extension.owners(item._base)
    own = {key: value for key, value in vars(item).items() if key not in added}
    return own | added_values(item)


def _replaces(new: FeatureClass, old: FeatureClass) -> bool:
    def keys(feature: FeatureClass) -> set[tuple[type, str]]:
        models = (
            (base, model) for base in EXTENSIBLE for _, model in _field_models(base, [feature])
        )
        return {(base, key) for base, model in models for key in model.model_fields}

    return bool(new.name == old.name or keys(new) & keys(old))


def _field_models(
    base: type[Record], features: Iterable[FeatureClass]
) -> Iterator[tuple[str, type[BaseModel]]]:
    """Each feature's name and its model for this base, if it has one."""
    for feature in features:
        model = getattr(feature, EXTENSIBLE[base])
        if model is None:
            continue
        if not (isinstance(model, type) and issubclass(model, BaseModel)):
            raise PluginError(
                f"feature {feature.name}: {EXTENSIBLE[base]} is {model!r};"
                " make it a subclass of pydantic's BaseModel"
            )
        yield feature.name, model


def _owners_of_keys(base: type[Record], features: Iterable[FeatureClass]) -> dict[str, str]:
    """Validators and methods count as names too, since one would hide another of its name."""
    keys: dict[str, str] = {}
    names: dict[str, str] = {}
    for feature, model in _field_models(base, features):
        where = f"feature {feature}: {EXTENSIBLE[base]}"
        for name in [*model.model_fields, *_members(model)]:
            if name in base.model_fields or hasattr(base, name):
                raise PluginError(f"{where}: {name!r} is built into {base.__name__}; rename it")
            if names.setdefault(name, feature) != feature:
                raise PluginError(
                    f"{where}: {name!r} is taken by feature {names[name]}; rename one"
                )
        for key, field in model.model_fields.items():
            if field.is_required():
                raise PluginError(f"{where}: {key!r} has no default; give it one, such as None")
            keys[key] = feature
        _make_strict(model, where, set())
    return keys


def _members(model: type[BaseModel]) -> set[str]:
    return {name for name in set(dir(model)) - set(dir(Record)) if not name.startswith("__")}


def _make_strict(model: type[BaseModel], where: str, seen: set[type]) -> None:
    """Gives the records within a model the scenario's settings, unless they state their own.

    By pydantic's own defaults, a misspelt key would be dropped in silence.
    """
    for key, field in model.model_fields.items():
        if field.alias or field.validation_alias or field.serialization_alias:
            raise PluginError(f"{where}: {key!r} has an alias; name the field as files name it")
        for record in models_in(field.annotation):
            if record in seen:
                continue
            seen.add(record)
            _make_strict(record, where, seen)
            for setting in ("extra", "allow_inf_nan", "coerce_numbers_to_str"):
                record.model_config.setdefault(setting, Record.model_config[setting])  # type: ignore[misc]
            record.model_rebuild(force=True)
