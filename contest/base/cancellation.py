"""A request to stop that Python and C can both wait on."""

import os
import weakref


class Cancelled(Exception):
    """Work was stopped from outside. It says nothing about the entrant."""


class Cancellation:
    def __init__(self) -> None:
        self._fd = os.eventfd(0)
        self.requested = False
        weakref.finalize(self, os.close, self._fd)

    def request(self) -> None:
        self.requested = True
        os.eventfd_write(self._fd, 1)

    def fileno(self) -> int:
        """Readable from the request on."""
        return self._fd

    def check(self) -> None:
        if self.requested:
            raise Cancelled
