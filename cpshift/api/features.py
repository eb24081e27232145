"""The base class of a feature: all that one plugin adds to the planning problem."""

from __future__ import annotations

from typing import ClassVar

from pydantic import BaseModel


class Feature:
    """Each of the `..._fields` is a model whose fields become optional keys of that item."""

    name: ClassVar[str]
    scenario_fields: ClassVar[type[BaseModel] | None] = None
    task_fields: ClassVar[type[BaseModel] | None] = None
    shift_type_fields: ClassVar[type[BaseModel] | None] = None
    person_fields: ClassVar[type[BaseModel] | None] = None
