"""Who is charged for what. Entrants burn known amounts of CPU, so bounds are one-sided or wide."""

import contest
from contest.config.sets import SetConfig
from tests.support import FORMULAS, GROUPS, by_entrant, entrant, write_contest

THREADED = """
#include <pthread.h>
void *work(void *unused) { burn(0.03); return 0; }
"""
BACKGROUND = """
#include <pthread.h>
volatile long ticks;
void *tick(void *unused) { for (;;) ticks++; }
double cpu(void) { return (double)clock() / CLOCKS_PER_SEC; }
"""


def test_init_calls_and_threads_are_charged_but_sleep_is_not(tmp_path):
    entrants = {
        "in_init": entrant(init="burn(0.2);"),
        "in_call": entrant("if (calls == 3) burn(0.1);"),
        "on_thread": entrant(
            "pthread_t t; pthread_create(&t, 0, work, 0); pthread_join(t, 0);", top=THREADED
        ),
        "asleep": entrant("usleep(50000);"),
    }
    held = contest.Contest(write_contest(tmp_path, entrants))
    totals = by_entrant(held.run()).cpu_seconds
    rows = dict(iter(held.results().groupby("entrant")))
    assert totals["in_init"] >= rows["in_init"].init_seconds.iloc[0] >= 0.2
    assert not rows["in_init"].init_seconds.iloc[1:].any()
    assert list(rows["in_call"].cpu_seconds >= 0.1) == [n == 2 for n in range(FORMULAS)]
    assert (rows["on_thread"].cpu_seconds >= 0.03).all()
    assert totals["asleep"] < rows["asleep"].wall_seconds.sum() / 4


def test_a_background_thread_gets_no_free_time(tmp_path):
    spinner = entrant(
        'if (calls == 1) start = cpu(); usleep(20000);if (calls == 8) printf("%f", cpu() - start);',
        top=BACKGROUND + "double start;",
        init="pthread_t t; pthread_create(&t, 0, tick, 0);",
    )
    held = contest.Contest(write_contest(tmp_path, {"spinner": spinner}))
    charged = held.run().cpu_seconds[0]
    assert 0.01 < float(held.results().output.iloc[-1]) <= charged


def test_one_process_per_set_or_per_group_and_one_core(tmp_path):
    cores = "#include <sys/syscall.h>\nlong mask[16];"
    body = "syscall(SYS_sched_getaffinity, 0, sizeof mask, mask); int n = 0;"
    body += "for (int i = 0; i < 16; i++) n += __builtin_popcountl(mask[i]); if (n != 1) abort();"
    counter = entrant(body, top=cores + "long sat_steps(void) { return calls; }")
    held = contest.Contest(write_contest(tmp_path, {"counter": counter}))
    held.run()
    assert list(held.results().steps) == [1, 2, 3, 4, 5, 6, 7, 8]
    held.run(split="group")
    assert list(held.results().steps) == [1, 2, 3, 4] * 2


def test_the_limit_for_the_set_holds_however_it_is_split(tmp_path):
    folder = write_contest(tmp_path, {"slow": entrant("burn(0.1);")}, limits={"total_cpu": 0.55})
    for split in ("set", "group"):
        row = contest.Contest(folder).run(split=split).iloc[0]
        assert (row.status, row.verdict) == ("aborted", "timeout")
        assert "0.55 s for the set" in row.reason
        assert row.solved <= 5


def test_sleeping_through_the_set_meets_its_wall_limit(tmp_path):
    sleeper = {"sleeper": entrant("usleep(300000);")}
    row = contest.Contest(write_contest(tmp_path, sleeper, limits={"total_wall": 1})).run().iloc[0]
    assert "wall limit of 1 s for the set" in row.reason


def test_the_default_limits():
    config = SetConfig.model_validate({"groups": GROUPS})
    assert config.resolved_limits("easy").total_cpu == 250
    assert config.resolved_limits("hard").total_cpu == 1250
    assert config.resolved_limits("hard", 2).formula_cpu == 2
