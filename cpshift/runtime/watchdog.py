"""Notes Ctrl-C and SIGTERM, and ends a command that cannot end by itself in time.

A search stops when it is asked to, unless it is inside a call that takes long: a plugin's, or an
LP solver's. The best result so far then has to do.
"""

from __future__ import annotations

import math
import multiprocessing
import os
import select
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cpshift.api.manager import Plugins
from cpshift.model.errors import InputError
from cpshift.runtime.processes import STOP_SIGNALS
from cpshift.runtime.saving import OutputFile

_AFTER_SIGNAL = 2.4  # seconds
_OVERRUN_SHARE, _OVERRUN = 0.05, 1.6
_LOOK_EVERY = 0.05
_LOOKS = 5  # in a row that find a plugin at work, for it to be blamed
_SHOW_CURSOR = "\x1b[?25h\n"


class Watchdog:
    """`signals` are those heard so far, for the search to stop on. `summarise` words a result."""

    def __init__(
        self,
        output_file: OutputFile,
        began: float,
        time_limit: float | None,
        summarise: Callable[[Any], str],
    ) -> None:
        self.signals: list[int] = []
        self.plugins: Plugins | None = None
        self.summarise = summarise
        self._output_file = output_file
        self._due = math.inf
        if time_limit is not None:
            self._due = began + time_limit * (1 + _OVERRUN_SHARE) + _OVERRUN
        self._main = threading.get_ident()

    @contextmanager
    def watching(self) -> Iterator[None]:
        """A handler runs only between Python's instructions; the socket hears a signal at once."""
        ours, theirs = socket.socketpair()
        theirs.setblocking(False)
        handlers = [signal.signal(n, lambda n, _: self.signals.append(n)) for n in STOP_SIGNALS]
        before = signal.set_wakeup_fd(theirs.fileno(), warn_on_full_buffer=False)
        thread = threading.Thread(target=self._watch, args=(ours,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
            theirs.close()
            thread.join()
            ours.close()
            for number, handler in zip(STOP_SIGNALS, handlers, strict=True):
                signal.signal(number, handler)

    def _watch(self, wakeups: socket.socket) -> None:
        number, ends, looks = 0, math.inf, 0
        while True:
            pause = min(ends, self._due - _LOOKS * _LOOK_EVERY) - time.monotonic()
            if select.select([wakeups], [], [], min(60, max(_LOOK_EVERY, pause)))[0]:
                if not (heard := wakeups.recv(1)):
                    return
                if heard[0] in STOP_SIGNALS and not number:
                    number, ends = heard[0], time.monotonic() + _AFTER_SIGNAL
            culprit = self._culprit()
            looks = looks + 1 if culprit else 0
            # Once the result is final, only a slow plugin keeps the command from its last chores.
            is_stuck = not self._output_file.is_final or looks >= _LOOKS
            if time.monotonic() >= ends:
                self._end(culprit, 128 + number)
            elif time.monotonic() >= self._due and is_stuck:
                self._end(culprit, 0)

    def _culprit(self) -> str | None:
        stack = traceback.walk_stack(sys._current_frames()[self._main])
        return self.plugins.innermost(frame for frame, _ in stack) if self.plugins else None

    def _end(self, culprit: str | None, code: int) -> None:
        output_file = self._output_file
        with output_file.lock:
            for child in multiprocessing.active_children():
                child.kill()
            with suppress(OSError):
                print(end=_SHOW_CURSOR if sys.stderr.isatty() else "", file=sys.stderr)
                code = self._say_goodbye(culprit or "the command", code)
                sys.stdout.flush()
                sys.stderr.flush()
            os._exit(code)

    def _say_goodbye(self, culprit: str, code: int) -> int:
        output_file = self._output_file
        cause = f"{culprit} was still at work " + ("after the signal" if code else "past the limit")
        if output_file.result is None:
            remedy = "allow more time" + (", or make it faster" if "plugin" in culprit else "")
            print(f"error: {cause}, and there is no valid result yet; {remedy}", file=sys.stderr)
            if output_file.has_earlier_result:
                print(f"{output_file.output} is left as it was")
            return code or 1
        try:
            output_file.flush()
        except InputError as error:
            print(*(f"error: {line}" for line in error.problems), sep="\n", file=sys.stderr)
            return 2
        print(f"warning: {cause}, so any report is left out", file=sys.stderr)
        print(self.summarise(output_file.result))
        if output_file.output != Path(os.devnull):
            print(f"\nWrote the best valid result so far to {output_file.output}")
        return code
