"""Compiles an entrant into a shared object: confined, capped, and cached by content."""

import os
import re
import shutil
import signal
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.base.errors import CannotStart, InputError, RunnerError
from contest.base.files import built_once, cache_folder, fingerprint, scratch_folder
from contest.base.words import describe_size
from contest.building import dialect
from contest.building.diagnostics import cause_of, without_warnings
from contest.building.entry_points import translation_units
from contest.building.setup import BuildSetup, CompileFailure
from contest.config.schema import CompilerConfig
from contest.field.archives import write_files
from contest.field.definitions import is_cplusplus
from contest.field.entrants import MAX_SOURCE_BYTES, Files, SourceEntrant
from contest.field.inputs import hash_inputs
from contest.sandbox.endings import Ending
from contest.sandbox.keeper import Caps, Program
from contest.sandbox.machine import cpu_features, cpu_model, find_compiler
from contest.sandbox.process_tree import Finished, run_tree

MEMORY_BYTES = 2 * 2**30
FILE_BYTES = 64 * 2**20
MAX_ROUNDS = 7
MAX_DIAGNOSTIC_BYTES = 2**20
LIMITS_IN_ALL = 8  # however many files it has, it gets this many times the limit for one

SMALLEST_ENTRANT = SourceEntrant.of(
    "probe", b"void init_sat(void) {}\nint sat(char *f) { return !f; }"
)
_SMALLEST_CPLUSPLUS = SourceEntrant(
    "probe",
    {"probe.cpp": b"#include <vector>\n" + SMALLEST_ENTRANT.files["probe.c"]},
    ("probe.cpp",),
)

# The entrant's names bind inside its own file, so they neither clash with libc's nor cost a lookup.
_POSITION_INDEPENDENT = ("-fPIC", "-fno-semantic-interposition", "-pthread")
_SHARED_OBJECT = ("-shared", "-Wl,-Bsymbolic")
# Our files, beside the entrant's. Its headers are searched last, so that an organiser's own cnf.h
# is still the one that entrants get.
_OURS = ".contest"


def compile_entrant(entrant: SourceEntrant, setup: BuildSetup, cancellation: Cancellation) -> Path:
    compiler = find_compiler(setup.config)
    if entrant.refusal:
        raise CompileFailure(entrant.refusal)
    if any(len(entrant.files[unit]) > MAX_SOURCE_BYTES for unit in entrant.units):
        raise CompileFailure(f"the source is larger than {describe_size(MAX_SOURCE_BYTES)}")
    key = fingerprint(
        entrant.source_hash,
        [setup.config.flags, setup.config.libraries, setup.sanitizers, setup.sandbox.mode],
        [hash_inputs(setup.readable, setup.folder), list(map(str, setup.readable))],
        [str(compiler.path), compiler.version, cpu_model(), cpu_features(), native.harness_hash()],
    )
    target = cache_folder("entrants") / f"{key[:32]}.so"
    try:
        return built_once(
            target, lambda: _build(entrant, setup, cancellation, target), cancellation.check
        )
    except CompileFailure as failure:
        _rule_out_own_failure(entrant, failure, setup, cancellation)
        raise


def _build(
    entrant: SourceEntrant, setup: BuildSetup, cancellation: Cancellation, target: Path | None
) -> None:
    with scratch_folder() as scratch:
        built = _Build(entrant, setup, cancellation, scratch).run()
        if target:
            built.replace(target)


def _rule_out_own_failure(
    entrant: SourceEntrant, failure: CompileFailure, setup: BuildSetup, cancellation: Cancellation
) -> None:
    """A full disk, a broken compiler or a bad flag is not the entrant's fault."""
    cache = cache_folder()
    # The message alone proves nothing: #error can print it.
    if "No space left" in failure.output and shutil.disk_usage(cache).free < 4 * FILE_BYTES:
        raise RunnerError(f"cannot compile: the disk that holds {cache} is full")
    patient = replace(setup, config=setup.config.model_copy(update={"cpu": 60.0}))
    try:
        _build(SMALLEST_ENTRANT, patient, cancellation, None)
    except CompileFailure as own:
        message = f"the compiler cannot build even an empty entrant:\n{own.output.strip()}"
        with suppress(CompileFailure):
            unconfined = replace(patient, sandbox=replace(setup.sandbox, confined=False))
            _build(SMALLEST_ENTRANT, unconfined, cancellation, None)
            hint = "it works unconfined, so list the folders that it needs in compiler.readable"
            raise InputError(message, hint) from None
        if setup.config != CompilerConfig():
            raise InputError(message, "look at the `compiler` section of contest.yaml") from None
        raise RunnerError(message, "run `contest doctor`") from None
    try:
        if any(map(is_cplusplus, entrant.units)):
            _build(_SMALLEST_CPLUSPLUS, patient, cancellation, None)
    except CompileFailure as own:
        raise CannotStart(
            f"the compiler cannot build any C++: {own.detail}", "install g++"
        ) from None


def _include_flags(files: Files) -> list[str]:
    """Each folder of its own. Its search.h must not hide the system's, unless it asks so."""
    sources = [PurePosixPath(path) for path in files if dialect.is_source(path)]
    text = b"".join(files[str(path)] for path in sources)
    bracketed = {os.fsdecode(name) for name in re.findall(rb"include ?<([^>\n]{1,99})>", text)}
    named = {path.parent for path in sources if path.name in bracketed}
    folders = sorted({folder for path in sources for folder in path.parents})[:100]
    return [f"{'-I' if folder in named else '-iquote'}./{folder}" for folder in folders]


class _Build:
    def __init__(
        self, entrant: SourceEntrant, setup: BuildSetup, cancellation: Cancellation, scratch: Path
    ) -> None:
        self._setup, self._cancellation, self._scratch = setup, cancellation, scratch
        self._compiler = find_compiler(setup.config)
        self._texts = translation_units(entrant)
        self._seconds_left = LIMITS_IN_ALL * setup.config.cpu
        self._runs = 0
        files = {
            path: dialect.plain_text(data) if dialect.is_source(path) else data
            for path, data in entrant.files.items()
        }
        files = {path: data for path, data in files.items() if path.split("/")[0] != _OURS}
        for header in ("sat.h", "cnf.h"):
            files[f"{_OURS}/{header}"] = (native.HARNESS / header).read_bytes()
        write_files(files | self._texts, scratch)
        self._includes = [*_include_flags(entrant.files), f"-idirafter{_OURS}"]

    def run(self) -> Path:
        objects = [self._compile(unit, f"{_OURS}/{n}.o") for n, unit in enumerate(self._texts)]
        setup, output = self._setup, f"{_OURS}/entrant.so"
        words = [*self._flags(cplusplus=False), *_SHARED_OBJECT, "-o", output, *objects]
        words += [] if setup.sanitizers else ["-Wl,-z,defs"]
        words += setup.from_contest_folder(setup.config.libraries)
        words += ["-lstdc++"] * any(map(is_cplusplus, self._texts))
        for folder in dict.fromkeys(library.parent for library in setup.shared_libraries):
            words += ["-Xlinker", f"-rpath={folder}", "-Wl,--disable-new-dtags"]
        if failure := self._try(words, b"", is_c=False)[0]:
            raise failure
        return self._scratch / output

    def _flags(self, *, cplusplus: bool) -> list[str]:
        given = self._setup.from_contest_folder(self._setup.config.flags)
        own = [
            word for word in given if not word.startswith("-std=") or ("++" in word) == cplusplus
        ]
        lenient = dialect.cplusplus_flags if cplusplus else dialect.lenient_flags
        flags = [*lenient(self._compiler), *own, *_POSITION_INDEPENDENT]
        flags += ["-fcommon"] * (len(self._texts) > 1 and not cplusplus)
        if not self._setup.sanitizers:
            return flags
        flags += ["-O1", "-gdwarf-4", f"-fsanitize={self._setup.sanitizers}", "-fno-sanitize=vptr"]
        # A fixed pattern makes a variable that was never set misbehave on every run.
        if self._compiler.is_clang or self._compiler.major >= 12:
            flags += ["-ftrivial-auto-var-init=pattern"]
        # Before 14, gcc may misalign the frames that outlive a call, and AVX-512 code then crashes.
        if (
            not self._compiler.is_clang
            and self._compiler.major < 14
            and "avx512f" in cpu_features()
        ):
            flags += ["--param=asan-use-after-return=0"]
        return [*flags, "-fno-sanitize-recover=all", "-fno-omit-frame-pointer"]

    def _compile(self, unit: str, output: str) -> str:
        cplusplus, text = is_cplusplus(unit), self._texts[unit]
        flags = self._flags(cplusplus=cplusplus)
        source = [*self._includes, "-c", "-o", output, "-x", "c++" if cplusplus else "c"]
        source += [f"./{unit}" if unit.startswith(("-", "@")) else unit]
        if cplusplus:
            failure = self._try([*flags, *source], text, is_c=False)[0]
        else:
            failure = self._with_repairs(flags, source, text)
            # What was legal ANSI C in 1992 still is, whatever has been named since.
            may_be_ansi = not any(word.startswith("-std=") for word in self._setup.config.flags)
            if (
                failure
                and may_be_ansi
                and not self._with_repairs([*flags, *dialect.ANSI], source, text)
            ):
                failure = None
        if failure:
            raise failure
        return output

    def _with_repairs(
        self, flags: list[str], source: list[str], text: bytes
    ) -> CompileFailure | None:
        """The failure that it reports is one from before any later word was taken for a name."""
        repairs, reported = dialect.Repairs(), None
        for _ in range(MAX_ROUNDS):
            self._runs += 1
            extra = repairs.write(self._scratch, f"{_OURS}/repairs-{self._runs}", text)
            failure, diagnostics = self._try([*flags, *extra, *source], text, is_c=True)
            reported = failure if not (failure and repairs.later_words) else reported
            tried, repairs = repairs, repairs.extended_by(diagnostics, text)
            if repairs == tried:
                break
        return reported

    def _try(
        self, words: list[str], text: bytes, *, is_c: bool
    ) -> tuple[CompileFailure | None, str]:
        """Raises at a limit, where another try would be of no use."""
        config, sandbox = self._setup.config, self._setup.sandbox
        readable = [*sandbox.readable_by_toolchain(self._compiler.path), *self._setup.readable]
        environment = {"LC_ALL": "C", "CCACHE_DISABLE": "1"}
        program = Program([self._compiler.path, *words], self._scratch, readable, environment)
        seconds = min(config.cpu, self._seconds_left)
        caps = Caps(seconds, 6 * seconds + 10, MEMORY_BYTES, FILE_BYTES, 2 * MEMORY_BYTES)
        collected = bytearray()

        def collect(chunk: bytes) -> None:
            collected.extend(chunk[: MAX_DIAGNOSTIC_BYTES - len(collected)])

        finished = run_tree(program, caps, sandbox, self._cancellation, on_stderr=collect)
        self._seconds_left -= finished.cpu_seconds
        diagnostics = collected.decode(errors="replace")
        if finished.status == 0 and not finished.broken_limit:
            return None, diagnostics
        if finished.status == -signal.SIGKILL and not finished.broken_limit:
            raise RunnerError("something outside the contest killed the compiler")
        self._raise_at_a_limit(finished, diagnostics, seconds)
        cause = (
            cause_of(diagnostics, text, is_c=is_c)
            or f"the compiler ended with status {finished.status}"
        )
        return CompileFailure(cause, without_warnings(diagnostics) or finished.output), diagnostics

    def _raise_at_a_limit(self, finished: Finished, diagnostics: str, seconds: float) -> None:
        if re.search(
            r"relocation (truncated to fit|\w+ out of range)|offset overflow", diagnostics
        ):
            detail = "its static arrays need more than 2 GiB of memory, the most that can be linked"
            raise CompileFailure(detail, finished.output, Ending.MEMORY_LIMIT)
        if finished.broken_limit in (Ending.CPU_LIMIT, Ending.WALL_LIMIT):
            limit = self._setup.config.cpu * (
                LIMITS_IN_ALL if seconds < self._setup.config.cpu else 1
            )
            detail = f"compiling passed its time limit of {limit:g} s"
        elif finished.broken_limit or re.search(r"out of memory|memory exhausted", diagnostics):
            detail = f"compiling passed its memory limit of {describe_size(MEMORY_BYTES)}"
        elif finished.status == -signal.SIGXFSZ or re.search(
            "File size limit|File too large", diagnostics
        ):
            detail = f"the compiled program passed its size limit of {describe_size(FILE_BYTES)}"
        else:
            return
        raise CompileFailure(detail, finished.output)
