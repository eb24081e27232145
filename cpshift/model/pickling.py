"""Pickles values whose classes a plugin's file defines.

Such a file is run anew whenever it is loaded, as a module with a generated name. Plain pickle
refuses a class of an earlier load, and on another machine the module may have another name.
Here, such a class stands for the class of the same name in the latest load of the same file.
"""

from __future__ import annotations

import io
import pickle
import sys
from operator import attrgetter
from pickle import loads
from typing import Any

from cpshift.model.errors import PluginError

__all__ = ["dumps", "loads"]


def dumps(value: object) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, type) and "<locals>" not in value.__qualname__:
            module = sys.modules.get(value.__module__)
            file = getattr(module, "__file__", None)
            if file and getattr(module, "__spec__", None) is None:  # it was not imported
                return _class_named, (value.__module__, file, value.__qualname__)
        return NotImplemented


def _class_named(module: str, file: str, name: str) -> Any:
    if module in sys.modules:
        return attrgetter(name)(sys.modules[module])
    for candidate in reversed(list(sys.modules.values())):
        if getattr(candidate, "__dict__", {}).get("__file__") == file:
            return attrgetter(name)(candidate)
    raise PluginError(f"plugin {file}: the scenario has its fields; load it in this process too")
