"""Visitors' short runs take turns.

Python runs one thread at a time. Ten runs that share it all end last, and their browsers redraw for every piece that
trickles in. In turn, most end sooner and arrive whole.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """A run that has lasted `longest` seconds goes on, but no longer holds up the next."""

    def __init__(self, longest: float) -> None:
        self._longest = longest
        self._changed = threading.Condition()
        self._holder: object = None
        self._ends = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        me = object()
        with self._changed:
            while self._holder and (left := self._ends - time.monotonic()) > 0:
                self._changed.wait(left)
            self._holder = me
            self._ends = time.monotonic() + self._longest
        try:
            yield
        finally:
            with self._changed:
                if self._holder is me:
                    self._holder = None
                    self._changed.notify()
