"""Makes a command or a submitted program ready to run. A submission is built once per content."""

import os
import re
import shutil
import stat
from dataclasses import dataclass, field, replace
from pathlib import Path

from contest.base import native
from contest.base.cancellation import Cancellation
from contest.base.errors import CannotStart
from contest.base.files import cache_folder, fingerprint, locked, remove_tree, require_room
from contest.base.words import describe_size, listed
from contest.building.diagnostics import first_build_error
from contest.building.setup import BuildSetup, CompileFailure
from contest.config.sets import wall_time_for
from contest.field.archives import write_files
from contest.field.conventions import ASK_FOR_COMMAND
from contest.field.entrants import (
    PROGRAM,
    CommandEntrant,
    Files,
    ProgramEntrant,
    hash_of_files,
    shell_mistake,
)
from contest.sandbox import toolchains
from contest.sandbox.endings import Ending, describe_signal
from contest.sandbox.keeper import MAX_TASKS, Caps, Program
from contest.sandbox.machine import cpu_features, cpu_model
from contest.sandbox.process_tree import Finished, run_tree

BUILD_TASKS = 2 * MAX_TASKS  # for `make -j`
LONG_AGO = 10**9  # seconds after 1970

# What build tools make on their way, and tests.
_BY_PRODUCT = re.compile(
    r"(?i)(^|/)(CMakeFiles|deps|release/build|debug/build)/|\.(o|so[.\d]*)$|(^|[/_-])(unit)?test"
)


@dataclass(frozen=True)
class Installation:
    words: list[str]
    readable: list[Path]
    listable: list[Path] = field(default_factory=lambda: [Path("/")])
    environment: dict[str, str] = field(default_factory=dict)
    # Its working folder starts as a copy of the one, or with a link to each of the others.
    tree: Path | None = None
    links: list[Path] = field(default_factory=list)

    def program(self, words: list[str], scratch: Path, memory: int, tight: bool) -> Program:
        shim = native.build("private-shm.so", ["private_shm.c"], ["-shared", "-fPIC", "-pthread"])
        # Left alone, a JVM writes to /tmp, and sizes its heap by the whole machine.
        java = f"-Djava.io.tmpdir='{scratch}' -Duser.home='{scratch}' -XX:-UsePerfData"
        environment = self.environment | {
            "LC_ALL": "C.UTF-8",
            "LD_PRELOAD": "" if re.search("[ :]", str(shim)) else str(shim),
            "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
            "JAVA_TOOL_OPTIONS": f"{java} -XX:MaxRAM={memory} -XX:MaxRAMPercentage=75",
        }
        readable = [shim, *self.readable]
        return Program(words, scratch, readable, environment, listable=self.listable, tight=tight)


def install(
    entrant: CommandEntrant | ProgramEntrant, setup: BuildSetup, cancellation: Cancellation
) -> Installation:
    if isinstance(entrant, CommandEntrant):
        return _find_command(entrant, setup)
    setup.sandbox.require_layers(for_programs=True)
    readable, listable = setup.sandbox.readable_by_submission()
    added = [setup.folder / os.path.expanduser(path) for path in entrant.config.readable]
    tools = Installation(
        [], readable + setup.sandbox.readable_of(added), listable, toolchains.environment()
    )
    tree = _built_tree(entrant, tools, setup, cancellation)
    # The build may have written the tree's own path into what it made.
    return replace(
        tools, words=_command_in(tree, entrant), readable=[*tools.readable, tree], tree=tree
    )


def _find_command(entrant: CommandEntrant, setup: BuildSetup) -> Installation:
    if mistake := shell_mistake(entrant.command):
        raise CannotStart(*mistake)
    words, files = entrant.locate()
    if entrant.hash_installed_files() != entrant.source_hash:
        raise CannotStart(
            f"{files[0]} is not the program that was entered",
            "every host needs the same build of it, unchanged during the run",
        )
    folder, mentioned = entrant.folder, entrant.mentioned_paths()
    parts = {part for word in entrant.command for part in re.split("[:=]", word.removesuffix("*"))}
    named = [folder / part for part in parts if part and os.path.exists(folder / part)]
    inside = [path for path in [*mentioned, *named] if folder in path.parents]
    links = {folder / path.relative_to(folder).parts[0] for path in inside} - {folder / ".."}
    links |= set(folder.glob("*.class") if "." in parts else ())
    readable = [*files, *setup.sandbox.readable_of(named), *setup.sandbox.readable_by_command()]
    # No link can stand for a path that leads out of the folder.
    words = [re.sub(r"(?<![^=:])\.\./", lambda _: f"{folder}/../", word) for word in words]
    return Installation(words, readable, links=sorted(links))


def _command_in(tree: Path, entrant: ProgramEntrant) -> list[str]:
    program, *arguments = entrant.config.command
    if program == PROGRAM:
        return [_program_made_in(tree), *arguments]
    if "/" not in program and (found := shutil.which(program)):
        return [found, *arguments]
    if not os.path.isfile(tree / program):
        if "/" in program:
            made = listed(_executables_made_in(tree), most=4)
            raise CompileFailure(
                f"there is no {program} to run, even after its build"
                + f", which made {made}" * bool(made)
            )
        raise CompileFailure(
            f"it needs '{program}', which is not installed on the contest's machine"
        )
    program = program if "/" in program else f"./{program}"
    start = entrant.files.get(os.path.normpath(program), b"#!")[:200]
    is_bare_script = not start.startswith(b"#!") and b"\0" not in start
    return [*[_shell()] * is_bare_script, program, *arguments]


def _executables_made_in(tree: Path) -> list[str]:
    made = []
    for folder, _, names in os.walk(tree):
        for path in (Path(folder, name) for name in names):
            status, name = path.lstat(), str(path.relative_to(tree))
            is_executable = stat.S_ISREG(status.st_mode) and os.access(path, os.R_OK | os.X_OK)
            if is_executable and status.st_mtime > LONG_AGO and not _BY_PRODUCT.search(name):
                with path.open("rb") as file:
                    made += [f"./{name}"] * (file.read(4) == b"\x7fELF")
    return sorted(made)


def _program_made_in(tree: Path) -> str:
    made = _executables_made_in(tree)
    if len(made) != 1:
        what = f"several programs, {listed(made, most=4)}" if made else "no executable"
        raise CompileFailure(f"its build made {what}; {ASK_FOR_COMMAND}")
    return made[0]


def _age_binaries(files: Files, tree: Path) -> None:
    """Or make would take what was compiled on the author's machine for up to date."""
    for name, content in files.items():
        if b"\0" in content[:1024] and not content.startswith((b"\xff\xfe", b"\xfe\xff")):
            os.utime(tree / name, (LONG_AGO, LONG_AGO))


def _shell() -> str:
    """Students' scripts are written for bash."""
    return shutil.which("bash") or "/bin/sh"


def _built_tree(
    entrant: ProgramEntrant, tools: Installation, setup: BuildSetup, cancellation: Cancellation
) -> Path:
    machine = [cpu_model(), cpu_features(), os.environ.get("PATH"), setup.sandbox.mode]
    key = fingerprint(hash_of_files(entrant.files), entrant.config.build, machine)[:24]
    home, done = cache_folder("programs") / key, cache_folder("programs") / f"{key}.built"
    with locked(home.with_suffix(".lock"), cancellation.check):
        if key in setup.failures:
            raise setup.failures[key]
        if not (done.exists() and home.exists()):
            done.unlink(missing_ok=True)
            remove_tree(home)
            write_files(entrant.files, home / "tree")
            _age_binaries(entrant.files, home / "tree")
            if failure := _run_build(entrant, tools, home, setup, cancellation):
                remove_tree(home)
                require_room(home.parent)
                setup.failures[key] = failure
                raise failure
            done.touch()
    return home / "tree"


def _run_build(
    entrant: ProgramEntrant,
    tools: Installation,
    home: Path,
    setup: BuildSetup,
    cancellation: Cancellation,
) -> CompileFailure | None:
    config = entrant.config
    if not config.build:
        return None
    if cargo := toolchains.manager_homes().get("CARGO_HOME"):  # crates that the organiser fetched
        (home / ".cargo").mkdir()
        if (cargo / "registry").exists():
            (home / ".cargo/registry").symlink_to(cargo / "registry")
    program = tools.program([_shell(), "-c", config.build], home, config.build_memory, tight=True)
    offline = {"CARGO_NET_OFFLINE": "true", "GOPROXY": "off", "PIP_NO_INDEX": "1"}
    program = replace(
        program, working_folder=home / "tree", environment={**program.environment, **offline}
    )
    caps = Caps(
        cpu_seconds=config.build_cpu,
        wall_seconds=wall_time_for(config.build_cpu),
        resident_bytes=config.build_memory,
        file_bytes=config.scratch + 1,
        scratch_bytes=config.scratch + sum(len(data) + 8192 for data in entrant.files.values()),
        tasks=BUILD_TASKS,
    )
    finished = run_tree(program, caps, setup.sandbox, cancellation)
    if (home / "tree").is_symlink() or not (home / "tree").is_dir():
        return CompileFailure("its build removed its own folder", finished.output)
    if finished.status == 0 and not finished.broken_limit:
        return None
    return CompileFailure(_why_not_built(entrant, finished), finished.output)


def _why_not_built(entrant: ProgramEntrant, finished: Finished) -> str:
    config = entrant.config
    limits = {
        Ending.CPU_LIMIT: f"time limit of {config.build_cpu:g} s",
        Ending.WALL_LIMIT: f"wall limit of {wall_time_for(config.build_cpu):g} s",
        Ending.MEMORY_LIMIT: f"memory limit of {describe_size(config.build_memory)}",
        Ending.DISK_LIMIT: f"limit of {describe_size(config.scratch)} of files",
        Ending.FORBIDDEN: f"limit of {BUILD_TASKS} processes and threads",
    }
    if finished.broken_limit:
        return f"its build passed the {limits[finished.broken_limit]}"
    how = (
        describe_signal(-finished.status) if finished.status < 0 else f"exit code {finished.status}"
    )
    shown = f", `{config.build}`," * (len(config.build) <= 80)
    line = first_build_error(finished.output, entrant.files)
    return f"its build{shown} failed with {how}" + f": {line}" * bool(line)
