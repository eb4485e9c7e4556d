"""A short seeded run of fuzz_checker.c under the address and undefined-behaviour sanitizers."""

import subprocess
from pathlib import Path

import pytest

from contest.base import native
from tests.proofs.checker_support import ROUNDS, SOURCES

FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-Wall", "-Wextra", "-Werror"]


def test_mutated_bytes(tmp_path):
    program = tmp_path / "fuzz"
    compiler = [native.system_compiler(), *FLAGS, f"-I{native.HARNESS}", "-o", program]
    probe = subprocess.run([*compiler, "-xc", "-"], input=b"int main(void){}", capture_output=True)
    if probe.returncode or subprocess.run([program], capture_output=True).returncode:
        pytest.skip("the compiler's sanitizers do not work here")

    sources = [native.HARNESS / name for name in SOURCES if name != "checker/main.c"]
    subprocess.run([*compiler, Path(__file__).with_name("fuzz_checker.c"), *sources], check=True)
    done = subprocess.run([program, str(2500 * ROUNDS)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    verified, refused = map(int, done.stdout.split())
    assert min(verified, refused) > 400 * ROUNDS
