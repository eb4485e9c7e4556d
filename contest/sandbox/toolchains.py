"""What a submitted program may read: the system, and the installed compilers and interpreters."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

SYSTEM = """
    /bin /sbin /lib /lib32 /lib64 /usr/bin /usr/sbin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec
    /usr/include /usr/share /usr/local/bin /usr/local/lib /usr/local/lib64 /usr/local/libexec
    /usr/local/include /usr/local/share /usr/*-linux-* /nix/store /etc/ld.so.* /etc/localtime
    /etc/clang /etc/java* /etc/.java /etc/python* /etc/perl /etc/maven /etc/ssl/openssl.cnf
    /etc/os-release /etc/crypto-policies /dev/zero /dev/random /dev/urandom /proc/cpuinfo
    /proc/meminfo /proc/stat /proc/sys/vm /sys/devices/system/cpu
    /sys/kernel/mm/transparent_hugepage
""".split()

_TOOLS = """
    cc c++ gcc g++ clang clang++ make cmake python python3 pypy3 java javac mvn kotlinc scala
    cargo rustc go node ghc ocaml julia ruby dotnet
""".split()
# The parts of an installation. The rest of its prefix may be anything.
_PARTS = """
    bin lib lib64 libexec include share conf release jmods pkg src go.env VERSION pyvenv.cfg
    *-linux-* *-conda-*
""".split()

# Where each version manager lives, unless its variable says otherwise, and the parts that it needs.
_MANAGERS = {
    "PYENV_ROOT": ("~/.pyenv", "*"),
    "RUSTUP_HOME": ("~/.rustup", "*"),
    "CARGO_HOME": ("~/.cargo", "bin registry"),  # not its credentials
    "CONDA_PREFIX": ("", " ".join(_PARTS)),
    "JAVA_HOME": ("", "*"),
}
_PASSED_ON = ("PYENV_VERSION", "RUSTUP_TOOLCHAIN", "GOROOT")


def manager_homes() -> dict[str, Path]:
    named = {name: os.environ.get(name) or default for name, (default, _) in _MANAGERS.items()}
    homes = {name: Path(os.path.expanduser(path)) for name, path in named.items() if path}
    return {name: home for name, home in homes.items() if os.access(home, os.X_OK)}


def environment() -> dict[str, str]:
    """A program's HOME is its scratch folder, so the managers must be told where they are."""
    homes = {name: str(home) for name, home in manager_homes().items() if name != "CARGO_HOME"}
    return homes | {name: os.environ[name] for name in _PASSED_ON if name in os.environ}


def installed_paths() -> Iterator[Path]:
    for pattern in SYSTEM:
        yield from Path("/").glob(pattern.lstrip("/"))
    for name, home in manager_homes().items():
        parts = _MANAGERS[name][1].split()
        yield from (
            [home] if parts == ["*"] else (path for part in parts for path in home.glob(part))
        )
    personal = Path(os.path.expanduser("~")).resolve()
    for found in filter(None, map(shutil.which, _TOOLS)):
        for program in {Path(found).absolute(), Path(found).resolve()}:
            prefix = program.parent.parent
            yield program
            if not personal.is_relative_to(prefix) and prefix != personal / ".local":
                yield from (path for part in _PARTS for path in prefix.glob(part) if _is_part(path))


def _is_part(path: Path) -> bool:
    """Only Go keeps its library in src/. Elsewhere, as in /usr/src, people keep their own work."""
    return path.name != "src" or (path / "runtime").is_dir()
