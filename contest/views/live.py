"""Progress on stderr: a bar per running piece of work, or in a pipe a line as each ends."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from contest.base.progress import Progress, Step
from contest.views.terminal import print_line, text

MAX_BARS = 16


class _Board:
    """Only notes each step. Drawing happens a few times a second, off the entrants' path."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._running: dict[str, Step] = {}
        self._lock = threading.Lock()

    def note(self, step: Step) -> None:
        with self._lock:
            self._running[step.label] = step
            if step.finished:
                del self._running[step.label]
        if step.finished and step.status:
            print_line(self._console, text(f"{step.label}: {step.status}", "dim"))

    def __rich__(self) -> Table:
        with self._lock:
            steps = list(self._running.values())
        grid = Table.grid(padding=(0, 2))
        for step in steps[:MAX_BARS]:
            label = text(step.label)
            label.truncate(32, overflow="ellipsis", pad=True)
            bar = ProgressBar(step.total, step.done, width=20)
            grid.add_row(label, bar, f"{step.done}/{step.total}", text(step.status))
        if len(steps) > MAX_BARS:
            grid.add_row(f"and {len(steps) - MAX_BARS} more")
        return grid


@contextmanager
def live_progress(console: Console) -> Iterator[Progress]:
    board = _Board(console)
    if not console.is_terminal:
        yield board.note
        return
    with Live(board, console=console, refresh_per_second=4, transient=True, redirect_stdout=False):
        yield board.note
