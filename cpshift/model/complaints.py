"""Turns pydantic's errors into a place, the value there, and a remedy."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from cpshift.model.capacity import MOST_FLAWS
from cpshift.model.errors import suggestion
from cpshift.model.extension import EXTENSIBLE, models_in
from cpshift.model.flaws import Flaw, Place

UNKNOWN_KEY = "unknown key"
_REMEDIES = {
    "int_parsing": "give a whole number",
    "int_parsing_size": "give a smaller number",
    "int_type": "give a whole number",
    "int_from_float": "give a whole number",
    "bool_parsing": "give true or false",
    "bool_type": "give true or false",
    "float_parsing": "give a number",
    "float_type": "give a number",
    "finite_number": "give a finite number",
    "string_type": "give text, in quotes",
    "string_too_short": "give a name",
    "list_type": "give a list, in square brackets",
    "too_short": "give at least one entry",
    "dict_type": "give an object, in curly brackets",
    "model_type": "give an object, in curly brackets",
    "greater_than": "give more than {gt}",
    "greater_than_equal": "give at least {ge}",
    "less_than": "give less than {lt}",
    "less_than_equal": "give at most {le}",
    "literal_error": "give {expected}",
    "enum": "give {expected}",
    "value_error": "{error}",
}


def flaws_of(error: ValidationError, model: type[BaseModel]) -> list[Flaw]:
    flaws: dict[Place, Flaw] = {}
    for detail in error.errors(include_url=False)[:MOST_FLAWS]:
        flaw = _flaw(detail, model)
        flaws.setdefault(flaw.place, flaw)
    return list(flaws.values())


def describe(flaws: Iterable[Flaw], data: object) -> list[str]:
    """One line a flaw, such as `tasks[3] (id 'UA1-load').length: ...`."""
    return [f"{_place(flaw.place, data)}: {flaw.text}".removeprefix(": ") for flaw in flaws]


def _flaw(detail: ErrorDetails, model: type[BaseModel]) -> Flaw:
    place, kind = detail["loc"], detail["type"]
    if kind == "missing":
        return Flaw(place, "is missing; add it")
    if kind == "extra_forbidden":
        return _unknown_key(place, _model_at(model, place[:-1]))
    if kind == "value_error" and not place:  # a validator of the whole, whose value says nothing
        return Flaw(place, str(detail["ctx"]["error"]))
    remedy = _REMEDIES[kind].format(**detail.get("ctx", {})) if kind in _REMEDIES else detail["msg"]
    if "attributes" in place[:-2]:  # pydantic complains once for each kind that it would take
        place, remedy = place[:-1], "give a number or text"
    value = json.dumps(detail["input"], default=str, ensure_ascii=False)
    return Flaw(place, f"is {value if len(value) <= 80 else value[:77] + '...'}; {remedy}")


def _unknown_key(place: Place, owner: type[BaseModel]) -> Flaw:
    text = f"{UNKNOWN_KEY}; {suggestion(str(place[-1]), owner.model_fields)}"
    if issubclass(owner, tuple(EXTENSIBLE)):
        text += " (if it is a plugin's key, give --plugin)"
    return Flaw(place, text)


def _model_at(model: type[BaseModel], place: Place) -> type[BaseModel]:
    for step in place:
        if isinstance(step, str) and step in model.model_fields:
            model = next(models_in(model.model_fields[step].annotation), model)
    return model


def _place(place: Place, data: Any) -> str:
    text = ""
    for step in place:
        data = _child(data, step)
        text += f"[{step}]" if isinstance(step, int) else f".{step}"
        if isinstance(step, int) and (name := _child(data, "id")) is not None:
            text += f" (id {name!r})"
    return text.removeprefix(".")


def _child(data: Any, step: str | int) -> Any:
    if isinstance(data, BaseModel):
        return getattr(data, str(step), None)
    try:
        return data[step]
    except (LookupError, TypeError):
        return None
