"""Files as bytes: read with clear errors, and written whole or not at all."""

from __future__ import annotations

import gzip
import io
import os
import shutil
import zlib
from collections.abc import Mapping
from pathlib import Path

from cpshift.model.errors import InputError

LARGEST_FILE = 256 << 20  # bytes, also when unpacked
MOST_VALUES = 10_000_000  # in a file
_CHUNK = 1 << 20
_GZIP_MAGIC = b"\x1f\x8b"


def read_bytes(path: Path) -> bytes:
    """Unpacked, if it is gzipped."""
    try:
        with path.open("rb") as file:
            content = _limited(file)
        if content.startswith(_GZIP_MAGIC) and len(content) <= LARGEST_FILE:
            content = _limited(gzip.GzipFile(fileobj=io.BytesIO(content)))
    except (EOFError, zlib.error, gzip.BadGzipFile):
        problem = "the gzip data is cut off or damaged; copy or pack the file again"
    except OSError as error:
        problem = f"cannot be read ({error.strerror}); check the path"
    else:
        if len(content) <= LARGEST_FILE:
            return content
        problem = f"it holds over {LARGEST_FILE >> 20} MB; divide the work into several files"
    raise InputError([problem], str(path))


def _limited(file: io.BufferedIOBase) -> bytes:
    """Up to a little more than the limit. One large read would set that much memory aside."""
    buffer = io.BytesIO()
    while buffer.tell() <= LARGEST_FILE and buffer.write(file.read(_CHUNK)):
        pass
    return buffer.getvalue()


def require_few(count: int, most: int, what: str, source: str) -> None:
    if count > most:
        problem = f"it has over {most:,} {what}; delete what is not needed, or divide the work"
        raise InputError([problem], source)


def require_writable(path: Path, folder: bool = False) -> None:
    """Raises `InputError` now if writing would later."""
    if path.is_dir() and not folder:
        raise InputError(["is a folder; name a file"], str(path))
    if path.is_file() and folder:
        raise InputError(["is a file; name a folder"], str(path))
    if is_stream(path):
        return
    try:
        draft = _draft_of(path.resolve() / "probe" if path.is_dir() else path.resolve())
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_bytes(content: bytes, path: Path) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    if path.suffix.lower() == ".gz":
        content = gzip.compress(content, mtime=0)
    try:
        if is_stream(path):
            path.write_bytes(content)
        else:
            _replace({path.resolve(): content})
    except OSError as error:
        raise _unwritable(path, error) from None


def write_folder(contents: Mapping[str, bytes], folder: Path) -> None:
    """No file is replaced until all are on the disk."""
    try:
        folder.mkdir(exist_ok=True)
        _replace({(folder / name).resolve(): content for name, content in contents.items()})
    except OSError as error:
        raise _unwritable(folder, error) from None


def is_stream(path: Path) -> bool:
    """A device or a pipe is written to, never replaced."""
    return path.is_char_device() or path.is_fifo()


def _replace(contents: Mapping[Path, bytes]) -> None:
    try:
        for path, content in contents.items():
            with _draft_of(path).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, _draft_of(path))
        for path in contents:
            _draft_of(path).replace(path)
    finally:
        for path in contents:
            _draft_of(path).unlink(missing_ok=True)


def _draft_of(path: Path) -> Path:
    """The temporary file beside it, which is written first and then renamed."""
    return path.with_name(f".{path.name}.{os.getpid()}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    remedy = (
        "close it in Excel, or choose another place" if path.exists() else "choose another place"
    )
    return InputError([f"cannot be written ({error.strerror}); {remedy}"], str(path))
