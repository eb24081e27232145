"""The kind of column for a field of a model, which follows from the field's type.

So a field needs no more than its declaration to have a column, be it built in or a plugin's.
"""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, datetime, time
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cpshift.io.tables import columns, values
from cpshift.io.tables.columns import ColumnKind
from cpshift.io.tables.shorthand import NUMBERS, mapping_of
from cpshift.model.fields import IS_DURATION

_SCALARS: dict[object, ColumnKind] = {
    bool: columns.FLAG,
    int: columns.WHOLE,
    float: columns.NUMBER,
    str: columns.TEXT,
    date: columns.DATE,
    time: columns.CLOCK,
    datetime: columns.INSTANT,
}
_NUMBER_BY_NAME = mapping_of(values.read_number, "first=1 | second=2")
_TEXT_BY_NAME = mapping_of(values.read_text, "first=a | second=b")


def columns_of(
    model: type[BaseModel], but: Collection[str] = (), **special: ColumnKind
) -> dict[str, ColumnKind]:
    """A column for each field `but` some, in their order. `special` kinds replace the usual."""
    fields = model.model_fields
    return {key: special.get(key) or kind_of(fields[key]) for key in fields if key not in but}


def kind_of(field: FieldInfo) -> ColumnKind:
    """A type that has no short form in a cell is written there in JSON."""
    plain = _plain(field.annotation)
    origin, inner = get_origin(plain), [_plain(argument) for argument in get_args(plain)]
    is_collection = origin in (list, set, frozenset) or (origin is tuple and inner[1:] == [...])
    if plain is int and _is_duration(field.rebuild_annotation()):
        return columns.DURATION
    if origin is None and plain in _SCALARS:
        return _SCALARS[plain]
    if is_collection and inner[0] is str:
        return columns.NAMES
    if is_collection and inner[0] in (int, float):
        return NUMBERS
    if origin is dict and inner[1] in (int, float):
        return _NUMBER_BY_NAME
    if origin is dict and inner[1] is str:
        return _TEXT_BY_NAME
    return columns.ANYTHING


def record_model(field: FieldInfo) -> type[BaseModel] | None:
    """The model of the items, if the field is a list of records."""
    plain = _plain(field.annotation)
    item = _plain(get_args(plain)[0]) if get_origin(plain) is list else None
    return item if isinstance(item, type) and issubclass(item, BaseModel) else None


def _plain(annotation: Any) -> Any:
    """A type without its constraints and its `| None`. A choice among texts is `str`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _plain(arguments[0])
    if origin in (Union, UnionType):
        members = {_plain(member) for member in arguments if member is not NoneType}
        return members.pop() if len(members) == 1 else Any
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        origin, arguments = Literal, tuple(member.value for member in annotation)
    if origin is Literal:
        return str if all(isinstance(choice, str) for choice in arguments) else Any
    return annotation


def _is_duration(annotation: object) -> bool:
    return annotation is IS_DURATION or any(map(_is_duration, get_args(annotation)))
