"""JSON, read with clear errors and laid out for people."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

from cpshift.io.disk import MOST_VALUES, require_few
from cpshift.model.errors import InputError

_MOST_NESTS = 3_000_000


def parse_json(content: bytes, source: str) -> object:
    def refuse(problem: str) -> InputError:
        return InputError([problem], source)

    require_few(content.count(b","), MOST_VALUES, "values", source)
    require_few(content.count(b"[") + content.count(b"{"), _MOST_NESTS, "lists and objects", source)
    repeats: list[str] = []

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            owner = f" in the item with id {found['id']!r}" if "id" in found else ""
            keys = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
            repeats.extend(f"the key {key!r} stands twice{owner}; keep one" for key in keys)
        return found

    try:
        if not content.strip():
            raise refuse("the file is empty; save it again")
        data = json.loads(content, object_pairs_hook=record)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        byte = error.object[error.start]
        raise refuse(f"line {line}: byte 0x{byte:02x} is not UTF-8; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        raise refuse(_syntax_problem(error)) from None
    except RecursionError:
        raise refuse("it is nested too deeply to be a scenario or a plan; check the path") from None
    except InputError:
        raise
    except ValueError:
        raise refuse("it holds a number with thousands of digits; shorten it") from None
    if repeats:
        raise InputError(repeats, source)
    return data


def _syntax_problem(error: json.JSONDecodeError) -> str:
    place = f"line {error.lineno}, column {error.colno}"
    rest = error.doc[error.pos :].strip()
    begun = error.doc.lstrip().startswith(("{", "[")) and error.msg != "Extra data"
    if begun and (error.msg.startswith("Unterminated") or not set(rest) & set("]}")):
        return f"{place}: the file is cut off before the JSON ends; copy or save it again"
    near = error.doc[max(0, error.pos - 20) : error.pos + 20]
    return f"{place}: not valid JSON near {near!r} ({error.msg}); correct it there"


def json_bytes(data: object) -> bytes:
    return _layout(data).encode(errors="backslashreplace")


def _layout(value: Any, indent: str = "") -> str:
    """JSON with one task, shift type or activity to a line, to be read and edited by hand."""
    inner = indent + "  "
    if _is_table(value):
        return "[\n" + ",\n".join(inner + _layout(row, inner) for row in value) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or any(map(_is_table, value.values()))):
        pairs = [f"{json.dumps(key)}: {_layout(value[key], indent or inner)}" for key in value]
        return "{" + ", ".join(pairs) + "}" if indent else "{\n  " + ",\n  ".join(pairs) + "\n}\n"
    return json.dumps(value, ensure_ascii=False)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)
