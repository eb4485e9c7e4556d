"""A short seeded run of fuzz_parser.c under the address and undefined-behaviour sanitizers."""

import subprocess
from pathlib import Path

import pytest

from contest.base import native

FLAGS = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-DSEEDED"]
WARNINGS = ["-Wall", "-Wextra", "-Werror"]


def test_mutated_formulas(tmp_path):
    program = tmp_path / "fuzz"
    compiler = [native.system_compiler(), *FLAGS, "-o", program]
    probe = subprocess.run([*compiler, "-xc", "-"], input=b"int main(void){}", capture_output=True)
    if probe.returncode or subprocess.run([program], capture_output=True).returncode:
        pytest.skip("the compiler's sanitizers do not work here")

    sources = [Path(__file__).with_name("fuzz_parser.c")]
    sources += [native.HARNESS / "parser.c", native.HARNESS / "kernels.c"]
    subprocess.run([*compiler, *WARNINGS, f"-I{native.HARNESS}", *sources], check=True)
    done = subprocess.run([program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert 40_000 < int(done.stdout) < 160_000  # many inputs are accepted, and many refused
