"""A request to stop that Python and C can both wait on."""

import os
import weakref


class Cancelled(Exception):
    """Work was stopped from outside. It says nothing about the entrant."""


class Cancellation:
    def __init__(self) -> None:
        self._fd, self._other_end = os.pipe()  # some builds of Python have no os.eventfd
        self.requested = False
        weakref.finalize(self, os.close, self._fd)
        weakref.finalize(self, os.close, self._other_end)

    def request(self) -> None:
        if not self.requested:
            self.requested = True
            os.write(self._other_end, b"!")

    def fileno(self) -> int:
        """Readable from the request on."""
        return self._fd

    def check(self) -> None:
        if self.requested:
            raise Cancelled
