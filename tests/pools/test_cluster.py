"""A real scheduler and real worker processes, on loopback."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

import contest
from tests.field.programs import STANDARD, hand_in
from tests.forked import Forked
from tests.support import (
    FORMULAS,
    GROUPS,
    alive,
    by_entrant,
    cli,
    descendants,
    entrant,
    prover,
    stored_count,
    wait_until,
    write_contest,
)

distributed = pytest.importorskip("distributed")

FIELD = {
    "right": entrant("burn(0.02);"),
    "wrong": entrant(answer="1"),
    "broken": "not C",
    "late": entrant("if (calls == 3) for (;;) {}"),
}
VERDICTS = ["entrant", "group", "formula", "verdict", "answer"]


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))

    def _start(self, role, *arguments, **environment):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        module = f"distributed.cli.dask_{role}"
        process = Forked(self._folder, *arguments, *loopback, module=module, **environment)
        return self._stack.enter_context(process)

    def add_worker(self, **environment):
        count = len(self.client.nthreads())
        worker = self._start("worker", self.address, "--nthreads", "1", "--no-nanny", **environment)
        wait_until(lambda: len(self.client.nthreads()) > count)
        return worker


@pytest.fixture
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


def test_verdicts_equal_a_local_run(tmp_path, cluster):
    groups = GROUPS | {"own": {"files": "own.txt"}}
    held = contest.Contest(write_contest(tmp_path, FIELD, groups=groups))
    (tmp_path / "own.txt").write_text("(1,2)(-1)")
    held.run(time_limit=0.3)
    local = held.results()
    cluster.add_worker()
    cluster.add_worker()
    held.run(time_limit=0.3, scheduler=cluster.address, fresh=True)
    remote = held.results()
    assert remote[VERDICTS].equals(local[VERDICTS])
    assert set(remote.run).isdisjoint(local.run) and remote.host.notna().all()
    board = held.run(entrants="right", scheduler=cluster.address, split="group")
    assert board.solved[0] == FORMULAS + 1
    hand_in(tmp_path, {"snake.py": STANDARD})
    assert held.run(entrants="snake", scheduler=cluster.address).solved[0] == FORMULAS
    write_contest(tmp_path, {"prover": prover()}, require_proof=True, decoys=1)
    board = held.run(entrants=["prover", "right"], scheduler=cluster.address)
    assert list(by_entrant(board).status[["prover", "right"]]) == ["finished", "aborted"]
    assert "valid" in set(held.results().proof) and held.results(decoys=True).decoy.any()


def test_a_killed_worker_and_a_killed_coordinator(tmp_path, cluster):
    held = contest.Contest(write_contest(tmp_path, {"steady": entrant("burn(0.25);")}))
    workers = [cluster.add_worker(), cluster.add_worker()]
    with Forked(tmp_path, "run", "--scheduler", cluster.address) as coordinator:
        try:
            wait_until(lambda: stored_count(tmp_path) >= 1)
            (busy,) = [worker for worker in workers if descendants(worker.pid, "-driver")]
            (spare,) = [worker for worker in workers if worker is not busy]
            orphans = descendants(busy.pid)
            busy.kill()
            done = len(held.results())
            wait_until(lambda: stored_count(tmp_path) >= done + 2)
            orphans += descendants(spare.pid)
        finally:
            coordinator.kill()
    wait_until(lambda: not alive(orphans), 10)
    before = held.results()
    assert len(before) < FORMULAS
    cli(tmp_path, "run", "--scheduler", cluster.address)
    after = held.results(history=True)
    assert list(after.verdict) == ["correct"] * FORMULAS
    assert list(after.cpu_seconds[: len(before)]) == list(before.cpu_seconds)


def test_an_entrant_killed_on_its_worker_is_run_again(tmp_path, cluster):
    held = contest.Contest(write_contest(tmp_path, {"steady": entrant("burn(0.15);")}))
    worker = cluster.add_worker()
    with Forked(tmp_path, "run", "--scheduler", cluster.address) as coordinator:
        wait_until(lambda: stored_count(tmp_path) >= 1)
        descendants(worker.pid, "-driver")[0].kill()
        assert coordinator.wait(60) == 0
    assert list(held.results().verdict) == ["correct"] * FORMULAS


def test_workers_of_different_compilers_are_refused_unless_allowed(tmp_path, cluster):
    if not shutil.which("clang") or not shutil.which("gcc"):
        pytest.skip("needs gcc and clang")
    for compiler in ("gcc", "clang"):
        (tmp_path / compiler).mkdir()
        (tmp_path / compiler / "cc").symlink_to(shutil.which(compiler))
        cluster.add_worker(PATH=f"{tmp_path / compiler}:{os.environ['PATH']}")
    slow = {name: entrant("burn(0.05);") for name in "abcd"}
    folder = write_contest(tmp_path / "contest", slow)
    refusal = cli(folder, "run", "--scheduler", cluster.address, expect=2).stderr
    assert "clang" in refusal and "--allow-mixed" in refusal
    held = contest.Contest(folder)
    assert held.results().empty
    held.run(scheduler=cluster.address, allow_mixed=True)
    assert held.results().compiler.nunique() == 2


def test_a_lost_scheduler_is_the_runners_failure(tmp_path, cluster):
    held = contest.Contest(write_contest(tmp_path, {"steady": entrant("burn(0.25);")}))
    cluster.add_worker()
    with Forked(tmp_path, "run", "--scheduler", cluster.address) as coordinator:
        wait_until(lambda: stored_count(tmp_path) >= 1)
        cluster.client.close()
        cluster.scheduler.kill()
        assert coordinator.wait(60) == 1
        messages = coordinator.stderr
    assert "lost the scheduler" in messages and "Traceback" not in messages
    assert set(held.results().verdict) == {"correct"}


@pytest.mark.parametrize("address", ["foo://127.0.0.1:1", "tls://127.0.0.1:1", "127.0.0.1:port"])
def test_an_unusable_address_is_refused_before_connecting(tmp_path, address):
    write_contest(tmp_path, {"a": entrant()})
    assert (
        "cannot use the scheduler" in cli(tmp_path, "run", "--scheduler", address, expect=2).stderr
    )


def test_a_local_run_does_not_import_dask(tmp_path):
    write_contest(tmp_path, {"a": entrant()})
    script = "import sys, contest; contest.Contest().run(); print('dask' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"False\n"
