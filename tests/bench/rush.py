"""A deadline rush on loopback, and what it does to a timed entrant.

    python -m tests.bench.rush [--stored 1000 10000] [--seconds 60]

300 authors, all on the board, upload 1,000 submissions while 100 boards are open. The clients
share the server's core, so that they disturb no timed call themselves.
"""

import argparse
import os
import random
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import yaml

import contest
from contest.sandbox.cores import untimed_cpu
from contest.server.judge import place_entries
from contest.server.records import Records
from tests.server.running import Server, course
from tests.support import ROOT, STARTER, write_contest

AUTHORS, UPLOADS, BOARDS = 300, 1000, 100
REFRESH_SECONDS = 3
TIMINGS = 5


def enrolled(folder):
    course(folder, quota=10**6)
    with closing(Records(folder)) as records:
        return {name: records.new_token(name) for name in (f"a{n}" for n in range(AUTHORS))}


def store_judged(folder, names, total):
    """Fills the records up to `total` submissions, and drops what waits from an earlier rush."""
    with closing(Records(folder)) as records:
        records.query("PRAGMA synchronous = OFF")
        for n in range(records.query("SELECT count(*) FROM submissions")[0][0], total):
            records.accept(names[n % AUTHORS], "solver.c", STARTER.encode(), 1.0 + n, 10**6)
        for submission in records.waiting():
            if records.check_of(submission) is None:
                records.keep_check(submission, {"passed": True, "phases": [], "findings": []})
            records.finish(submission, submission.arrived_at < 10**6, [])
        place_entries(folder, records)
    contest.Contest(folder).run("easy")
    os.sync()  # a real term's submissions reached the disk long before its deadline


def timed(request, into):
    began = time.perf_counter()
    response = request()
    into.append(time.perf_counter() - began)
    assert response.status in (200, 201, 304), response.text
    return response


def beside_the_server():
    os.sched_setaffinity(0, {untimed_cpu()})


@contextmanager
def open_boards(server, tokens, seconds):
    closed = threading.Event()

    def keep_open(n):
        version = ""
        closed.wait(REFRESH_SECONDS * n / BOARDS)
        while not closed.is_set():
            asked = timed(
                lambda v=version: server.ask("/board", tokens[n], If_None_Match=v), seconds
            )
            version = asked.headers["ETag"]
            closed.wait(REFRESH_SECONDS)

    with ThreadPoolExecutor(BOARDS, initializer=beside_the_server) as pool:
        boards = pool.map(keep_open, range(BOARDS))
        try:
            yield
        finally:
            closed.set()
        list(boards)


def rush(server, tokens, duration, count=UPLOADS):
    """The seconds of each request by kind, and the uploads that were acknowledged."""
    seconds, began = {"upload": [], "own page": [], "board": []}, time.monotonic()

    def hand_in(n):
        time.sleep(max(0, began + duration * n / count - time.monotonic()))
        token, source = tokens[n % AUTHORS], f"{STARTER}/* {began} {n} */\n"
        timed(lambda: server.upload(token, source), seconds["upload"])
        timed(lambda: server.ask("/", token), seconds["own page"])
        return source.encode()

    pool = ThreadPoolExecutor(50, initializer=beside_the_server)
    with open_boards(server, tokens, seconds["board"]), pool:
        return seconds, set(pool.map(hand_in, range(count)))


def pages(folder, tokens, stored, duration):
    store_judged(folder, list(tokens), stored)
    with Server(folder) as server:
        assert len(server.ask("/api/leaderboard", tokens["a0"]).json) == AUTHORS
        seconds, acknowledged = rush(server, list(tokens.values()), duration)
    with closing(Records(folder)) as records:  # the server has been killed
        kept = {bytes(content) for (content,) in records.query("SELECT content FROM uploads")}
        judged = UPLOADS - len(records.waiting())
    print(f"{stored} stored: {len(acknowledged - kept)} of {UPLOADS} lost, {judged} judged so far")
    for kind, each in seconds.items():
        median, worst = statistics.median(each), statistics.quantiles(each, n=20)[-1]
        print(f"  {kind}: median {median * 1e3:.0f} ms, 95th percentile {worst * 1e3:.0f} ms")


def disturbance(folder, tokens):
    """Alternates, because the machine's speed drifts."""
    easy = yaml.safe_load((ROOT / "contest.yaml").read_text())["sets"]["easy"]
    boehm = {"boehm": (ROOT / "entrants/boehm.c").read_bytes()}
    yardstick = contest.Contest(write_contest(folder / "yardstick", boehm, sets={"easy": easy}))
    yardstick.run()
    idle, busy = [], []

    def time_a_little_later():
        time.sleep(REFRESH_SECONDS)
        return yardstick.run(fresh=True).cpu_seconds[0]

    for _ in range(TIMINGS):
        store_judged(folder, list(tokens), 0)
        with Server(folder) as server, ThreadPoolExecutor(1) as pool:
            server.ask("/board", tokens["a0"])
            idle.append(yardstick.run(fresh=True).cpu_seconds[0])
            timing = pool.submit(time_a_little_later)
            while not timing.done():  # it may have to wait for a check to leave its core
                rush(server, random.sample(list(tokens.values()), AUTHORS), 6, UPLOADS // 10)
            busy.append(timing.result())
    for label, each in ("idle", idle), ("in a rush", busy):
        middle = statistics.median(each)
        print(f"boehm on easy, server {label}: {middle:.3f} s ({min(each):.3f} to {max(each):.3f})")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stored", type=int, nargs="*", default=[1000, 10000])
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        tokens = enrolled(folder := Path(name))
        for stored in arguments.stored:
            pages(folder, tokens, stored, arguments.seconds)
        disturbance(folder, tokens)


if __name__ == "__main__":
    main()
