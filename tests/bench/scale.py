"""Two Dask workers against one, and leaderboards of up to a million results.

python -m tests.bench.scale
"""

import os
import resource
import sqlite3
import statistics
import tempfile
from contextlib import closing
from pathlib import Path

from distributed import LocalCluster

import contest
from tests.bench.runner import IDLE, idle_contest, peak_mib, run_process, seconds
from tests.support import ROOT, command

ENTRANTS = 3572  # times 280 formulas


def on_cluster(held, workers, **options):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=workers, **settings) as cluster:
        options |= {"sets": "easy", "scheduler": cluster.scheduler_address}
        held.run(**options)  # compiles, and lets the workers import
        return seconds(lambda: held.run(fresh=True, **options))


def speed_up(folder):
    held = contest.init(folder)
    for path in folder.glob("entrants/*.c"):
        path.unlink()
    for number in range(16):
        (folder / f"entrants/copy{number}.c").write_bytes((ROOT / "entrants/gauss.c").read_bytes())
    one, two = on_cluster(held, 1), on_cluster(held, 2)
    print(f"one worker {one:.1f} s, two {two:.1f} s: {one / two:.2f} times as fast")


def coordinator(folder):
    """Results that cost nothing to make, so that all the time is the cluster's own."""
    held = idle_contest(folder, 1)
    for number in range(40):
        (folder / f"entrants/idle{number}.c").write_text(IDLE["idle"])
    start = resource.getrusage(resource.RUSAGE_SELF)
    on_cluster(held, 2)
    end = resource.getrusage(resource.RUSAGE_SELF)
    cpu = end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime
    results = (40 + 41) * 280
    print(f"coordinator and scheduler together: {cpu / results * 1e6:.0f} us of CPU per result")


def copied_contest(folder, entrants):
    """One real run, copied under other names. No two are far apart, so every pair is tested."""
    held = idle_contest(folder, 1)
    with closing(sqlite3.connect(folder / "results.sqlite")) as store, store:
        for run in range(2, entrants + 1):
            (folder / f"entrants/copy{run}.c").write_text(IDLE["idle"])
            store.execute(
                """INSERT INTO runs (id, draw_id, entrant, source_hash, conditions, build_limits)
                SELECT ?1, draw_id, 'copy' || ?1, source_hash, conditions, build_limits
                FROM runs WHERE id = 1""",
                [run],
            )
            store.execute(
                """INSERT INTO results SELECT ?1, repeat, group_number, position, verdict, reason,
                ending, answer, model, steps, 1e-3 * (1 + (?1 * position) % 97 / 97.0),
                init_seconds, wall_seconds, host_id, output, proof FROM results WHERE run_id = 1""",
                [run],
            )
    board = held.leaderboard()
    assert board.solved.sum() == entrants * 280 and board.rank_best.notna().all()
    return held


def course(folder):
    """What a server asks for after each submission."""
    held = copied_contest(folder, 300)
    cpu = median_cpu_seconds(held.leaderboard)
    print(f"300 entrants by 280 formulas, from Python: {cpu:.2f} s of CPU")


def median_cpu_seconds(action):
    def once():
        start = sum(os.times()[:4])  # with that of children
        action()
        return sum(os.times()[:4]) - start

    return statistics.median(once() for _ in range(3))


def million(folder):
    copied_contest(folder, ENTRANTS)
    for form in ("json", "table"):
        words = command("leaderboard", "--format", form)
        cpu = median_cpu_seconds(lambda words=words: run_process(words, folder))
        memory = peak_mib(folder, "leaderboard", "--format", form)
        print(f"{ENTRANTS * 280:,} results as {form}: {cpu:.2f} s of CPU, {memory:.0f} MiB")


def main():
    with tempfile.TemporaryDirectory() as name:
        course(Path(name) / "course")
        million(Path(name) / "million")
        speed_up(Path(name) / "balanced")
        coordinator(Path(name) / "idle")


if __name__ == "__main__":
    main()
