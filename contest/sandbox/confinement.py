"""Which files each kind of untrusted process may read. The harness enforces it."""

import functools
import os
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from contest.base import native
from contest.base.errors import RunnerError
from contest.base.files import BUNDLED, cache_folder
from contest.field.inputs import CONTEST_SECRETS
from contest.sandbox import toolchains

CONFINEMENT_SOURCES = ("landlock.c", "seccomp.c", "seccomp_tree.c")

_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/etc/ld.so.cache", "/nix/store")
_TOOLS = (
    "/bin",
    "/usr/bin",
    "/usr/libexec",
    "/usr/include",
    "/usr/local/include",
    "/etc/ld.so.conf",
    "/etc/ld.so.conf.d",
    "/etc/clang",
    "/proc/cpuinfo",
)
_TOOLCHAIN_FOLDERS = ("bin", "lib", "lib64", "libexec", "include", "*-linux-*")

_REMEDIES = {
    "Landlock": "it needs Linux 5.13 or later, with landlock in the kernel's lsm= list",
    "seccomp": "the kernel needs CONFIG_SECCOMP_FILTER",
    "ptrace": "submitted programs need it: see kernel.yama.ptrace_scope, or the container's rules",
}


@dataclass(frozen=True)
class Layer:
    name: str
    available: bool
    detail: str

    @property
    def is_essential(self) -> bool:
        """Only submitted programs need the others."""
        return self.name != "ptrace"


@functools.cache
def probe_layers() -> tuple[Layer, ...]:
    program = native.build("probe", ["probe.c", *CONFINEMENT_SOURCES], [])
    done = subprocess.run([program], capture_output=True, text=True)
    if done.returncode:
        raise RunnerError(f"the probe of the kernel's confinement ended with {done.returncode}")
    lines = (line.split(" ", 2) for line in done.stdout.splitlines())
    return tuple(
        Layer(name, True, detail)
        if state == "ok"
        else Layer(name, False, f"{detail}; {_REMEDIES[name]}")
        for name, state, detail in lines
    )


def _without(root: Path, secrets: list[Path]) -> Iterator[Path]:
    """Paths that cover `root` but no secret. Landlock can only allow, so siblings are listed."""
    if root in secrets:
        return
    inside = [secret for secret in secrets if secret.is_relative_to(root)]
    if not inside:
        yield root
        return
    try:
        children = [child for child in root.iterdir() if not child.is_symlink()]
    except OSError:
        return
    for child in children:
        yield from _without(child, inside)


def _carve(roots: Iterable[str | Path], secrets: Iterable[Path]) -> list[Path]:
    hidden = [secret.resolve() for secret in secrets]
    resolved = dict.fromkeys(Path(root).resolve() for root in roots)
    return [path for root in resolved for path in _without(root, hidden)]


@dataclass(frozen=True)
class Sandbox:
    confined: bool = True
    contest_folder: Path | None = None

    @property
    def mode(self) -> str:
        return "confined" if self.confined else "unconfined"

    def require_layers(self, for_programs: bool = False) -> None:
        for layer in probe_layers() if self.confined else ():
            if not layer.available and (layer.is_essential or for_programs):
                raise RunnerError(
                    f"cannot confine entrants: {layer.name} is not available ({layer.detail})",
                    "if you trust every entrant, pass --unconfined; the results will say so",
                )

    def _private_folders(self) -> list[Path]:
        return [cache_folder(), BUNDLED, *filter(None, [self.contest_folder])]

    def readable_by_entrant(self) -> list[Path]:
        """Shared libraries, which the loader and libc open on demand."""
        return _carve([*_LIBRARIES, "/dev/urandom"], self._private_folders())

    def readable_by_toolchain(self, program: Path) -> list[Path]:
        """Headers, libraries and programs of the system and of wherever `program` is installed."""
        prefixes = {program.parent.parent, program.resolve().parent.parent}
        own = [path for top in prefixes for name in _TOOLCHAIN_FOLDERS for path in top.glob(name)]
        return [program, *_carve([*_LIBRARIES, *_TOOLS, *own], self._private_folders())]

    def readable_by_command(self) -> list[Path]:
        """All but the contest's secrets: the organiser chose the solver, and it may need a JVM."""
        return _carve(["/"], self._secrets())

    def readable_by_submission(self) -> tuple[list[Path], list[Path]]:
        """The toolchains; and the one that holds this package, which it must also be able to list.

        A virtual environment may lie inside the contest folder.
        """
        found = {path.resolve() for path in toolchains.installed_paths()}
        roots = sorted(path for path in found if found.isdisjoint(path.parents))
        readable = _carve(roots, [*self._private_folders(), Path(os.path.expanduser("~"))])
        return readable, [root for root in roots if BUNDLED.is_relative_to(root)]

    def readable_of(self, named: Iterable[Path]) -> list[Path]:
        """What the organiser names can be read, but for the secrets inside a named folder."""
        secrets, paths = self._secrets(), [path.resolve() for path in named]
        folders = _carve([path for path in paths if path.is_dir()], secrets)
        return [*folders, *(path for path in paths if not path.is_dir())]

    def _secrets(self) -> list[Path]:
        secrets = [cache_folder(), BUNDLED / "formulas"]
        if folder := self.contest_folder:
            secrets += [path for name in CONTEST_SECRETS for path in folder.glob(name)]
        return secrets
