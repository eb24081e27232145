"""JSON files, gzipped or not: read with clear errors, and written whole or not at all."""

from __future__ import annotations

import gzip
import json
import os
import shutil
import zlib
from collections import Counter
from pathlib import Path
from typing import Any

from cpshift.model.errors import InputError

_GZIP_MAGIC = b"\x1f\x8b"


def read_json(path: Path) -> object:
    def refuse(problem: str) -> InputError:
        return InputError([problem], str(path))

    repeats: list[str] = []

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            owner = f" in the item with id {found['id']!r}" if "id" in found else ""
            keys = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
            repeats.extend(f"the key {key!r} stands twice{owner}; keep one" for key in keys)
        return found

    try:
        content = path.read_bytes()
        if content.startswith(_GZIP_MAGIC):
            content = gzip.decompress(content)
        if not content.strip():
            raise refuse("the file is empty; save it again")
        data = json.loads(content, object_pairs_hook=record)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise refuse("the gzip data is cut off or damaged; copy or pack the file again") from None
    except OSError as error:
        raise refuse(f"cannot be read ({error.strerror}); check the path") from None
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
        raise InputError(repeats, str(path))
    return data


def _syntax_problem(error: json.JSONDecodeError) -> str:
    place = f"line {error.lineno}, column {error.colno}"
    rest = error.doc[error.pos :].strip()
    begun = error.doc.lstrip().startswith(("{", "[")) and error.msg != "Extra data"
    if begun and (error.msg.startswith("Unterminated") or not set(rest) & set("]}")):
        return f"{place}: the file is cut off before the JSON ends; copy or save it again"
    near = error.doc[max(0, error.pos - 20) : error.pos + 20]
    return f"{place}: not valid JSON near {near!r} ({error.msg}); correct it there"


def require_writable(path: Path) -> None:
    """Raises `InputError` now if `write_json` would later."""
    if path.is_dir():
        raise InputError(["is a folder; name a file, such as plan.json"], str(path))
    if _is_stream(path):
        return
    try:
        draft = _draft_of(path.resolve())
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_json(text: str, path: Path) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    content = text.encode(errors="backslashreplace")
    if path.suffix.lower() == ".gz":
        content = gzip.compress(content, mtime=0)
    try:
        if _is_stream(path):
            path.write_bytes(content)
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise _unwritable(path, error) from None


def _is_stream(path: Path) -> bool:
    """A device or a pipe is written to, never replaced."""
    return path.is_char_device() or path.is_fifo()


def _replace(path: Path, content: bytes) -> None:
    draft = _draft_of(path)
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError([f"cannot be written ({error.strerror}); choose another place"], str(path))
