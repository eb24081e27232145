"""A solving command's output file, which holds the best result so far."""

from __future__ import annotations

import tempfile
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cpshift.model.errors import InputError

Save = Callable[[Any, Path], None]


class OutputFile:
    """Whoever holds the `lock` knows that no file is half written."""

    def __init__(self, output: Path, is_stream: bool) -> None:
        self.output, self._is_stream = output, is_stream
        # A stream takes one result only, and a draft must not replace the command's own input.
        self.writes_drafts = not is_stream
        self.lock = threading.RLock()
        self.result: Any = None  # the last one that was handed in
        self.is_final = False
        self._save: Save | None = None
        self._is_saved = self._has_warned = False

    def draft(self, save: Save, result: object) -> None:
        """A failure to write it does not end the search. One that is not written is held."""
        with self.lock:
            self.result, self._save, self._is_saved = result, save, False
            try:
                if self.writes_drafts:
                    save(result, self.output)
                    self._is_saved = True
            except InputError as error:
                if not self._has_warned:
                    warnings.warn(f"{error}. The search goes on", RuntimeWarning, stacklevel=1)
                self._has_warned = True

    def final(self, save: Save, result: object, is_half_built: bool = False) -> None:
        """One that is half built replaces no file that an earlier run has left."""
        with self.lock:
            output = self.output
            is_untouched = self.result is None or not self.writes_drafts
            if is_half_built and is_untouched and output.exists() and not self._is_stream:
                self.output = output.with_name(f"unfinished-{output.name}")
            self.result, self._save, self._is_saved, self.is_final = result, save, False, True
            self.flush()

    @property
    def has_earlier_result(self) -> bool:
        return any(self.output.iterdir()) if self.output.is_dir() else self.output.is_file()

    def flush(self) -> None:
        """If the output cannot be written, the error says where else the result is."""
        if self._save is None or self._is_saved:
            return
        self._is_saved = True
        try:
            self._save(self.result, self.output)
        except InputError as error:
            raise InputError([str(error), *self._rescued(self._save)], "") from None

    def _rescued(self, save: Save) -> list[str]:
        try:
            folder = Path(tempfile.mkdtemp(prefix="cpshift-"))
            try:
                save(self.result, refuge := folder / "result.json")
            except InputError:
                folder.rmdir()
                return []
        except OSError:
            return []
        return [f"the result is in {refuge} instead"]
