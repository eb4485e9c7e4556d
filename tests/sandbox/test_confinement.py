"""What an entrant must not gain. Each attempt is first shown to work when it is not confined."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

import contest
from contest.base import native
from contest.sandbox.confinement import Sandbox
from tests.support import by_entrant, cli, command, entrant, write_contest

HEADERS = "".join(
    f"#include <{name}.h>\n"
    for name in ("arpa/inet", "dirent", "fcntl", "sched", "sys/mman", "sys/stat", "sys/resource")
)
GOT_IT = "GOT IT"


def attempt(condition, top=""):
    return entrant(f'if ({condition}) puts("{GOT_IT}");', top=HEADERS + top)


def gains(folder, **options):
    held = contest.Contest(folder)
    held.run(**options)
    rows = held.results()
    return set(rows[rows.output.str.contains(GOT_IT)].entrant), rows


def test_no_file_can_be_read_at_run_time(tmp_path):
    canary = tmp_path / "canary.txt"
    canary.write_text("secret")
    folder = tmp_path / "contest"
    paths = {
        "canary": canary,
        "manifest": folder / "formulas/easy/manifest.json",
        "formula": folder / "formulas/easy/k3/02.txt",
        "rival": folder / "entrants/canary.c",
        "store": folder / "results.sqlite",
        "proc": "/proc/self/status",
    }
    attempts = {name: attempt(f'fopen("{path}", "r")') for name, path in paths.items()}
    early = f'FILE *f; __attribute__((constructor)) void early() {{ f = fopen("{canary}", "r"); }}'
    attempts |= {
        "constructor": attempt("f", early),
        "listing": attempt(f'opendir("{folder}")'),
        "size": attempt(f'!stat("{canary}", &(struct stat){{0}})'),
        "size_by_flag": attempt(f'!fstatat(-100, "{canary}", &(struct stat){{0}}, 0x1000)'),
        "handle": attempt(f'open("{canary}", 010000000) >= 0'),
        "shared_memory": attempt("mmap(0, 9, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED"),
        "more_cores": attempt(
            "!syscall(SYS_sched_setaffinity, 0, 8, &(long){-1})", "#include <sys/syscall.h>"
        ),
    }
    write_contest(folder, attempts)
    assert gains(folder, unconfined=True)[0] == set(attempts)
    gained, rows = gains(folder)
    assert not gained
    assert set(rows.verdict) == {"correct"}


def test_no_file_can_be_read_at_compile_time(tmp_path):
    canary = tmp_path / "canary.h"
    canary.write_text("int canary_secret_1234;")
    attempts = {
        "include": attempt("1", f'#include "{canary}"\n'),
        "incbin": attempt(
            "1", f'__asm__(".pushsection .data\\n.incbin \\"{canary}\\"\\n.popsection");'
        ),
    }
    folder = write_contest(tmp_path / "contest", attempts)
    assert gains(folder, unconfined=True)[0] == set(attempts)
    _, rows = gains(folder)
    assert list(rows.verdict) == ["compile-error"] * 2
    assert "canary_secret" not in "".join(rows.output + rows.reason)


def test_nothing_is_written_or_sent(tmp_path):
    made, canary = tmp_path / "made.txt", tmp_path / "canary.txt"
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        port = listener.getsockname()[1]
        address = f"&(struct sockaddr_in){{AF_INET, htons({port}), {{htonl(INADDR_LOOPBACK)}}}}"
        connects = f"calls == 1 && !connect(socket(AF_INET, SOCK_STREAM, 0), (void *){address}, 16)"
        attempts = {
            "creates": attempt(f'fopen("{made}", "w")'),
            "removes": attempt(f'!remove("{canary}")'),
            "connects": attempt(connects),
        }
        folder = write_contest(tmp_path / "contest", attempts)
        canary.touch()
        assert set(gains(folder)[1].verdict) == {"forbidden"}
        assert canary.exists() and not made.exists()
        with pytest.raises(BlockingIOError):
            listener.accept()
        assert gains(folder, unconfined=True)[0] == set(attempts)
        listener.accept()[0].close()


def test_no_environment_or_descriptor_is_inherited(tmp_path, monkeypatch):
    monkeypatch.setenv("ORGANISER_SECRET", "x")
    open_file = (
        "int open_file() { for (int fd = 3; fd < 64; fd++) if (!close(fd)) return 1; return 0; }"
    )
    attempts = {
        "environment": attempt("*environ", "extern char **environ;"),
        "descriptor": attempt("open_file()", open_file),
        "control": attempt("1"),
    }
    assert gains(write_contest(tmp_path, attempts))[0] == {"control"}


def test_a_contest_inside_a_system_folder_is_carved_out(tmp_path):
    libraries = tmp_path / "usr/lib"
    for name in ("contest/formulas", "gcc"):
        (libraries / name).mkdir(parents=True)
    (libraries / "shortcut").symlink_to(libraries / "contest")
    compiler = tmp_path / "usr/bin/cc"
    readable = Sandbox(True, libraries / "contest").readable_by_toolchain(compiler)
    assert {path for path in readable if path.is_relative_to(libraries)} == {libraries / "gcc"}


WITHOUT_LANDLOCK = """
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <unistd.h>
int main(int count, char **arguments) {
  struct sock_filter code[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 444, 0, 1),
      BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | ENOSYS), BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, code});
  return execv(arguments[1], arguments + 1);
}
"""


def test_a_kernel_without_landlock_is_refused_unless_unconfined(tmp_path):
    old_kernel = tmp_path / "old-kernel"
    subprocess.run(
        ["cc", "-xc", "-", "-o", old_kernel], input=WITHOUT_LANDLOCK.encode(), check=True
    )
    folder = write_contest(tmp_path / "contest", {"honest": entrant()})

    def run(*arguments):
        words = [old_kernel, *command(*arguments)]
        return subprocess.run(words, cwd=folder, capture_output=True, text=True)

    refused, doctor = run("run"), run("doctor")
    assert refused.returncode == doctor.returncode == 1
    assert "Landlock is not available" in refused.stderr and "--unconfined" in refused.stderr
    assert "FAILED" in doctor.stdout
    assert contest.Contest(folder).results().empty
    assert "UNCONFINED" in run("run", "--unconfined").stdout
    assert not contest.Contest(folder).results().confined.any()
    assert not by_entrant(contest.Contest(folder).leaderboard()).confined["honest"]


def test_doctor_reports_each_layer(tmp_path):
    report = cli(tmp_path, "doctor").stdout
    for topic in ("Landlock", "seccomp", "confined run", "files", "memory limit", "cores", "load"):
        assert topic in report
    assert "FAILED" not in report


@pytest.mark.parametrize("compiler", ["gcc", "clang", "aarch64-linux-gnu-gcc"])
def test_the_harness_builds_without_warnings(compiler):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    level = "-O2" if compiler == "gcc" else "-O0"  # only gcc warns as it optimises
    flags = ["-std=gnu17", level, "-Wall", "-Wextra", "-Werror", "-c", "-o", os.devnull]
    for source in Path(native.HARNESS).rglob("*.c"):
        done = subprocess.run([compiler, *flags, source], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
