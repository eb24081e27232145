"""A folder of calendars: whose file each one is, what it holds, and a name for a new one.

The files are the only record of what was published, so an update reads them first.
"""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, NamedTuple

from icalendar import Calendar

from cpshift.io.disk import read_bytes
from cpshift.model.errors import InputError

PRODUCT = "-//cpshift//roster//EN"
OWNER = "x-cpshift-person"  # the property that holds the `person_key`
UID = re.compile(r"(?P<day>\d{4}-\d\d-\d\d)-(?P<person>[0-9a-f]{10})-cpshift")
_LONGEST_NAME = 40  # characters of an id in a file's name
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\.ics", re.IGNORECASE)  # of Windows


class Published(NamedTuple):
    """A calendar that cpshift wrote earlier."""

    file_name: str
    calendar: Any


def person_key(person: str) -> str:
    """Stands for a person's id, in characters that are safe anywhere."""
    return hashlib.sha256(person.encode(errors="backslashreplace")).hexdigest()[:10]


class CalendarFolder:
    """It need not exist. Files that cpshift did not write are left alone."""

    def __init__(self, path: Path) -> None:
        self._published: dict[str, list[Published]] = {}  # by `person_key`
        self._taken: set[str] = set()  # names, folded
        for file in _calendar_files(path):
            calendar = _read(file)
            if calendar is None:
                self._taken.add(_folded(file.name))
            elif owner := _owner(calendar):
                self._taken.add(_folded(file.name))
                self._published.setdefault(owner, []).append(Published(file.name, calendar))

    def claim(self, person: str) -> Published:
        """The person's file, or else a free name and an empty calendar."""
        if files := self._published.pop(person_key(person), None):
            usual = list(islice(_file_names(person), 2))  # any other file is a copy, or renamed
            return next((file for file in files if file.file_name in usual), files[0])
        name = next(name for name in _file_names(person) if _folded(name) not in self._taken)
        self._taken.add(_folded(name))
        return Published(name, Calendar())

    def unclaimed(self) -> Iterator[tuple[str, Published]]:
        """The files of everybody else, each with its `person_key`."""
        for key, files in self._published.items():
            for file in files:
                yield key, file


def _calendar_files(folder: Path) -> list[Path]:
    try:
        files = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        problem = f"cannot be read ({error.strerror}); choose another place"
        raise InputError([problem], str(folder)) from None
    return [file for file in files if file.suffix.lower() == ".ics"]


def _read(file: Path) -> Any:
    """None if it is not ours."""
    if not file.is_file() or PRODUCT.encode() not in (content := read_bytes(file)):
        return None
    try:
        calendar: Any = Calendar.from_ical(content)
        for event in calendar.walk("VEVENT"):
            if event.errors or not {"UID", "DTSTAMP", "DTSTART", "DTEND"} <= event.keys():
                raise ValueError("an event is incomplete")
            int(event.get("sequence", 0))
    except Exception:  # icalendar has no one exception for a damaged file
        problem = "it is damaged, so its events cannot be updated; restore it, or delete it"
        raise InputError([problem], str(file)) from None
    return calendar


def _owner(calendar: Any) -> str | None:
    """A file of release 0.1.0 shows it only in its events, and so may have none."""
    if OWNER in calendar:
        return str(calendar[OWNER])
    matches = (UID.fullmatch(str(event["uid"])) for event in calendar.walk("VEVENT"))
    return next((match["person"] for match in matches if match), None)


def _file_names(person: str) -> Iterator[str]:
    """Without end, and the best first: the id itself, if any system allows it as a name."""
    plain = re.sub(r"[^\w -]", "_", person)[:_LONGEST_NAME].strip()
    if plain == person and not _DEVICES.fullmatch(f"{plain}.ics"):
        yield f"{plain}.ics"
    for suffix in chain([""], (f"-{number}" for number in count(2))):
        yield f"{plain}-{person_key(person)}{suffix}.ics"


def _folded(name: str) -> str:
    """The same for two names that some file system takes for one."""
    return unicodedata.normalize("NFKD", name).upper().casefold()
