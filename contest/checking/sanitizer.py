"""Turns a sanitizer's report into a sentence and a line of the author's source."""

import posixpath
import re
import shutil
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from contest.base.files import scratch_folder
from contest.building.compiler import compile_entrant
from contest.building.dialect import plain_text
from contest.checking.outcome import SourceLine
from contest.checking.trial import Subject
from contest.field.entrants import SourceEntrant
from contest.sandbox.keeper import Caps, Program
from contest.sandbox.process_tree import run_tree

_KINDS = {
    "heap-buffer-overflow": "outside a block from malloc(), or outside the formula string",
    "global-buffer-overflow": "outside a global or static array",
    "stack-buffer-overflow": "past the end of a local array",
    "stack-buffer-underflow": "before the start of a local array",
    "dynamic-stack-buffer-overflow": "outside a local array",
    "heap-use-after-free": "of memory that was freed",
    "stack-use-after-return": "of a local variable after its function returned",
    "stack-use-after-scope": "of a local variable after its block ended",
    "attempting double-free": "free() of a block that was already freed",
    "attempting free": "free() of something that malloc() did not return",
    "stack-overflow": "stack overflow: endless recursion, or a huge local array",
    "SEGV": "segmentation fault: a null or wild pointer, or an index far out of range",
    "FPE": "arithmetic fault, such as a division by zero",
    "ABRT": "aborted: a failed assert(), or abort()",
}


@dataclass(frozen=True)
class Diagnosis:
    cause: str
    line: SourceLine | None


def diagnose(subject: Subject, output: str) -> Diagnosis | None:
    if undefined := re.search(r"(?m)^(.{1,300}?):(\d{1,9}):\d+: runtime error: (.*)", output):
        line = _quoted(subject, undefined[1], int(undefined[2]))
        return Diagnosis(f"undefined behaviour: {undefined[3]}", line)
    _, found, report = output.rpartition("ERROR: AddressSanitizer: ")
    if not found:
        return None
    kind = next((kind for kind in _KINDS if report.startswith(kind)), "")
    cause = _KINDS.get(kind) or report.partition(":")[0].partition(" on ")[0]
    if access := re.search(r"(READ|WRITE) of size (\d+)", report):
        cause = f"a {access[1].lower()} of {access[2]} bytes {cause}".replace(" 1 bytes", " 1 byte")
    return Diagnosis(cause, source_line(subject, report))


def _quoted(subject: Subject, path: str, number: int) -> SourceLine | None:
    """`path` ends in that of one of the entrant's files, unless it is a header of others."""
    assert isinstance(subject.entrant, SourceEntrant)
    files, path = subject.entrant.files, posixpath.normpath(path)
    if len(files) == 1 and path.endswith(PurePosixPath(subject.entrant.units[0]).suffix):
        path = subject.entrant.units[0]  # a twin's build may have come from the cache
    name = max((name for name in files if path.endswith(name)), key=len, default=None)
    lines = plain_text(files[name]).decode(errors="replace").split("\n") if name else []
    if not name or not 0 < number <= len(lines):
        return None
    return SourceLine(name * (len(files) > 1), number, lines[number - 1].strip())


def source_line(subject: Subject, report: str) -> SourceLine | None:
    """The innermost frame of a sanitizer's stack trace that is in the entrant's own files."""
    assert isinstance(subject.entrant, SourceEntrant)
    library = compile_entrant(subject.entrant, subject.setup, subject.cancellation)
    offsets = re.findall(rf"frame {re.escape(str(library))} (0x[0-9a-f]+)", report)[:8]
    tool, sandbox = shutil.which("addr2line"), subject.setup.sandbox
    if not offsets or not tool:
        return None
    with scratch_folder() as scratch:  # confined, because the file it parses is a stranger's
        readable = [library, *sandbox.readable_by_toolchain(Path(tool))]
        program = Program([tool, "--inlines", "-e", library, *offsets], scratch, readable, {})
        finished = run_tree(program, Caps(5, 20, 2**30, 2**20), sandbox, subject.cancellation)
    places = re.findall(r"(?m)^(.+):(\d{1,9})\b", finished.output)
    return next(filter(None, (_quoted(subject, path, int(line)) for path, line in places)), None)
