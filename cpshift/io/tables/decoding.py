"""From the bytes of a CSV file to its text."""

from __future__ import annotations

import codecs
import re
import warnings

from cpshift.model.errors import InputError, InputWarning

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# What another code page looks like when it is read as the Western one.
_GARBLED = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][\xa1-\xa9\xb1-\xb3\xb5-\xb9\xbc-\xbf][A-Za-z]")


def decode(content: bytes, source: str, encoding: str | None) -> str:
    """A file that marks or shows itself to be Unicode is read as such, whatever `encoding` says."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if marked is None and 4 * content[:1000].count(0) > len(content[:1000]):
        marked = (
            "utf-16-be" if content[:1000:2].count(0) > content[1:1000:2].count(0) else "utf-16-le"
        )
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked is None and encoding is None:
            return _guessed(content, source, error.start)
        return _decoded(content, source, marked or encoding or "")


def _decoded(content: bytes, source: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"line {line} is not in the encoding {encoding}; save the file as CSV UTF-8"
    except LookupError:
        problem = f"the setting 'encoding' is {encoding!r}, which is unknown; give one like cp1252"
    raise InputError([problem], source)


def _is_latin(letters: list[str]) -> bool:
    return all(letter < "\u0180" or letter == "\ufffd" for letter in letters)


def _guessed(content: bytes, source: str, first: int) -> str:
    """Reads it in a Windows code page, and warns. `first` is the first byte that is not UTF-8."""
    foreign = re.findall(r"[^\x00-\x7f]", content.decode(errors="replace"))
    if 2 * foreign.count("\ufffd") <= len(foreign) and _is_latin(foreign):
        return _decoded(content, source, "UTF-8")  # it is that, and damaged
    encoding, text = "cp1252", content.decode("cp1252", "replace")
    if "\ufffd" in text or _GARBLED.search(text):
        from charset_normalizer import from_bytes

        cells = re.split(rb"[,;\t\r\n]", content[: 10**6])[:-1] or [content]
        words = b" ".join(cell for cell in cells if not cell.isascii()) or content
        best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding = best.encoding if best else encoding
    text = _decoded(content, source, encoding)
    line = content.count(b"\n", 0, first)
    word = re.search(r"[\w-]*[^\x00-\x7f][\w-]*", text.split("\n")[line])
    warnings.warn(
        f"{source}: it is not UTF-8, and was read as {encoding}, so that line {line + 1} has"
        f" {word[0] if word else ''!r}; if that is wrong, give the setting 'encoding'",
        InputWarning,
        stacklevel=1,
    )
    return text
