"""Compiles an entrant into a shared object: confined, capped, and cached by content."""

import re
import shutil
import signal
from dataclasses import dataclass, replace
from pathlib import Path

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.base.errors import InputError, RunnerError
from contest.base.files import cache_folder, fingerprint, scratch_folder, sha256
from contest.base.words import describe_size
from contest.building import dialect
from contest.config.schema import CompilerConfig
from contest.field.entrants import MAX_SOURCE_BYTES, SourceEntrant
from contest.sandbox.confinement import Sandbox
from contest.sandbox.endings import Ending
from contest.sandbox.machine import Compiler, cpu_features, cpu_model, find_compiler
from contest.sandbox.process_tree import Caps, Finished, Program, run_tree

MEMORY_BYTES = 2 * 2**30
FILE_BYTES = 64 * 2**20
MAX_ROUNDS = 4
MAX_DIAGNOSTIC_BYTES = 2**20

SANITIZERS = "-fsanitize=address,undefined"

# The entrant's names bind inside its own file, so they neither clash with libc's nor cost a lookup.
_SHARED_OBJECT = ("-shared", "-fPIC", "-fno-semantic-interposition", "-pthread", "-Wl,-Bsymbolic")
_FOR_SANITIZERS = ("-O1", "-gdwarf-4", SANITIZERS, "-fno-sanitize-recover=all")
# Searched last, so that an organiser's own cnf.h is still the one that entrants get.
_OFFERED = "contest-headers"
_SMALLEST_ENTRANT = SourceEntrant(
    "probe", b"void init_sat(void) {}\nint sat(char *f) { return !f; }"
)


@dataclass
class CompileFailure(Exception):
    """The entrant's source is at fault."""

    detail: str
    output: str = ""
    ending: Ending = Ending.NOT_COMPILED


@dataclass(frozen=True)
class BuildSetup:
    """All that decides how an entrant is built and held."""

    config: CompilerConfig
    sandbox: Sandbox
    sanitized: bool = False


def compile_entrant(entrant: SourceEntrant, setup: BuildSetup, cancellation: Cancellation) -> Path:
    compiler = find_compiler(setup.config)
    if len(entrant.source) > MAX_SOURCE_BYTES:
        detail = f"the source is larger than {describe_size(MAX_SOURCE_BYTES)}"
        raise CompileFailure(detail)
    text, flags = dialect.translation_unit(entrant.source), _flags(compiler, setup)
    machine = (compiler.version, cpu_model(), cpu_features(), native.harness_hash())
    key = fingerprint(
        sha256(text),
        entrant.source_hash,
        flags,
        setup.config.libraries,
        setup.sandbox.mode,
        machine,
    )
    target = cache_folder("entrants") / f"{key[:32]}.so"
    if target.exists():
        return target
    with scratch_folder() as scratch:
        build = _Build(compiler, setup, cancellation, scratch, entrant, text)
        failure = build.run_with_repairs(target)
    if failure is None:
        return target
    if entrant is not _SMALLEST_ENTRANT:
        _rule_out_own_failure(failure, setup, cancellation)
    raise failure


def _flags(compiler: Compiler, setup: BuildSetup) -> list[str]:
    flags = [*dialect.lenient_flags(compiler), *setup.config.flags, *_SHARED_OBJECT]
    if not setup.sanitized:
        return [*flags, "-Wl,-z,defs"]
    # A fixed pattern makes a variable that was never set misbehave on every run.
    pattern = ["-ftrivial-auto-var-init=pattern"] * (compiler.is_clang or compiler.major >= 12)
    return [*flags, *_FOR_SANITIZERS, "-fno-omit-frame-pointer", *pattern]


def _rule_out_own_failure(
    failure: CompileFailure, setup: BuildSetup, cancellation: Cancellation
) -> None:
    """A full disk, a broken compiler or a bad flag is not the entrant's fault."""
    cache = cache_folder()
    # The message alone proves nothing: #error can print it.
    if "No space left" in failure.output and shutil.disk_usage(cache).free < 4 * FILE_BYTES:
        raise RunnerError(f"cannot compile: the disk that holds {cache} is full")
    patient = replace(setup, config=setup.config.model_copy(update={"cpu": 60.0}))
    try:
        # Never from the cache, which would not show that the compiler works now.
        compile_entrant(_SMALLEST_ENTRANT, patient, cancellation).unlink(missing_ok=True)
    except CompileFailure as own:
        message = f"the compiler cannot build even an empty entrant:\n{own.output.strip()}"
        if setup.config != CompilerConfig():
            raise InputError(message, "look at the `compiler` section of contest.yaml") from None
        raise RunnerError(message, "run `contest doctor`") from None


class _Build:
    def __init__(
        self,
        compiler: Compiler,
        setup: BuildSetup,
        cancellation: Cancellation,
        scratch: Path,
        entrant: SourceEntrant,
        text: bytes,
    ) -> None:
        self._compiler, self._setup, self._cancellation = compiler, setup, cancellation
        self._scratch, self._text = scratch, text
        self._file = re.sub(r"[^\w.]|^\.", "_", entrant.name[:60]) + ".c"
        (scratch / self._file).write_bytes(text)
        shutil.copy(native.HARNESS / "sat.h", scratch)
        (scratch / _OFFERED).mkdir()
        shutil.copy(native.HARNESS / "cnf.h", scratch / _OFFERED)
        for path, content in entrant.headers:
            (scratch / path).parent.mkdir(exist_ok=True)
            (scratch / path).write_bytes(dialect.plain_text(content))

    def run_with_repairs(self, target: Path) -> CompileFailure | None:
        """Builds `target`, or says why not."""
        repairs, built, failure = dialect.Repairs(), None, None
        for number in range(MAX_ROUNDS):
            output = self._scratch / f"round-{number}.so"
            extra = repairs.write(self._scratch / f"repairs-{number}", self._text)
            finished, diagnostics = self._run(extra, output)
            if finished.status == 0 and not finished.broken_limit:
                built = output
            else:
                failure = self._explain(finished, diagnostics)
            if finished.broken_limit:
                break
            tried, repairs = repairs, repairs.extended_by(diagnostics, self._text)
            if repairs == tried:
                break
        if built is None:
            return failure
        built.replace(target)
        return None

    def _run(self, extra_flags: list[str], output: Path) -> tuple[Finished, str]:
        config, sandbox = self._setup.config, self._setup.sandbox
        command = [str(self._compiler.path), *_flags(self._compiler, self._setup), *extra_flags]
        command += ["-I.", "-idirafter", _OFFERED, "-o", output.name, self._file, *config.libraries]
        readable = sandbox.readable_by_toolchain(self._compiler.path)
        readable += [(sandbox.contest_folder or Path.cwd()) / path for path in config.readable]
        program = Program(command, self._scratch, readable, {"LC_ALL": "C", "CCACHE_DISABLE": "1"})
        caps = Caps(config.cpu, 6 * config.cpu + 10, MEMORY_BYTES, FILE_BYTES, 2 * MEMORY_BYTES)
        diagnostics = bytearray()

        def collect(chunk: bytes) -> None:
            diagnostics.extend(chunk[: MAX_DIAGNOSTIC_BYTES - len(diagnostics)])

        finished = run_tree(program, caps, sandbox, self._cancellation, on_stderr=collect)
        killed = finished.status == -signal.SIGKILL and not finished.broken_limit
        if killed:
            raise RunnerError("something outside the contest killed the compiler")
        return finished, diagnostics.decode(errors="replace")

    def _explain(self, finished: Finished, diagnostics: str) -> CompileFailure:
        if re.search(
            r"relocation (truncated to fit|\w+ out of range)|offset overflow", diagnostics
        ):
            detail = "its static arrays need more than 2 GiB of memory, the most that can be linked"
            return CompileFailure(detail, finished.output, Ending.MEMORY_LIMIT)
        return CompileFailure(self._cause(finished, diagnostics), finished.output)

    def _cause(self, finished: Finished, diagnostics: str) -> str:
        if finished.broken_limit in (Ending.CPU_LIMIT, Ending.WALL_LIMIT):
            return f"compiling passed its time limit of {self._setup.config.cpu:g} s"
        if finished.broken_limit or re.search(r"out of memory|memory exhausted", diagnostics):
            return f"compiling passed its memory limit of {describe_size(MEMORY_BYTES)}"
        if re.search(r"File size limit exceeded|File too large", diagnostics):
            return f"the compiled program passed its size limit of {describe_size(FILE_BYTES)}"
        missing = dict.fromkeys(re.findall(r"undefined reference to `(\w+)'", diagnostics))
        if "sat" in missing:
            return "it does not define int sat(char *formula)"
        if "init_sat" in missing:
            return "it does not define void init_sat(void), which may be empty"
        if missing:
            return f"it uses {', '.join(list(missing)[:5])}, which neither it nor libc defines"
        errors = re.findall(r"(?im)^.*\berror: .*", diagnostics)
        first = errors[0][:200] if errors else f"the compiler ended with status {finished.status}"
        if dialect.looks_like_cplusplus(self._text):
            return f"this looks like C++, and entrants are C: {first}"
        if "Permission denied" in first:
            return f"it may include only sat.h, cnf.h and the system's headers: {first}"
        return first
