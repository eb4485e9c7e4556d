"""What a time depends on besides the entrant: the processor and the compiler."""

import functools
import logging
import platform
import re
import resource
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from contest.base import native
from contest.base.errors import InputError
from contest.base.words import describe_size
from contest.config.schema import CompilerConfig

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Host:
    name: str
    cpu: str
    compiler: str
    max_stack: int

    @property
    def kind(self) -> tuple[str, str]:
        """Times from hosts of one kind can be added up."""
        return self.cpu, self.compiler


@dataclass(frozen=True)
class Compiler:
    path: Path
    version: str  # the first line of --version
    is_clang: bool
    major: int


@functools.cache
def _first_processor() -> dict[str, str]:
    block = Path("/proc/cpuinfo").read_text().partition("\n\n")[0]
    return dict(re.findall(r"(?m)^(.+?)[ \t]*: (.*)$", block))


def cpu_model() -> str:
    """With its numbers, because virtual machines give many generations one name."""
    facts = _first_processor()
    keys = ("cpu family", "model", "CPU implementer", "CPU part")
    numbers = "/".join(facts[key] for key in keys if key in facts)
    return f"{facts.get('model name', platform.machine())} (model {numbers})"


def cpu_features() -> str:
    facts = _first_processor()
    return facts.get("flags") or facts.get("Features", "")


def find_compiler(config: CompilerConfig) -> Compiler:
    found = shutil.which(config.command) if config.command else native.system_compiler()
    if not found:
        hint = "install it, or change compiler.command; flags go in compiler.flags"
        raise InputError(f"there is no compiler '{config.command}'", hint)
    return _identify(Path(found).absolute())


@functools.cache
def _identify(path: Path) -> Compiler:
    def ask(option: str) -> str:
        return subprocess.run([path, option], capture_output=True, text=True).stdout.strip()

    version, number = ask("--version").partition("\n")[0], re.match(r"\d+", ask("-dumpversion"))
    if not number:
        raise InputError(f"{path} does not answer like gcc or clang")
    is_clang = "clang" in version
    if not is_clang:  # gcc calls itself by whichever of its names was used
        version = f"gcc {version.partition(' ')[2]}"
    return Compiler(path, version, is_clang, int(number[0]))


def max_stack() -> int:
    """What `ulimit -Hs` leaves, in bytes. Only root can raise it."""
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    return 2**62 if hard == resource.RLIM_INFINITY else hard


@functools.cache
def usable_stack(wanted: int, most: int) -> int:
    """Says once that there is less than is wanted."""
    if most < wanted:
        message = "`ulimit -Hs` allows a stack of only %s, so entrants get that and not %s"
        log.warning(message, describe_size(most), describe_size(wanted))
    return min(wanted, most)


def describe_host(config: CompilerConfig) -> Host:
    return Host(platform.node(), cpu_model(), find_compiler(config).version, max_stack())
