"""How many seeded bugs `contest check` finds, how fast, and how small the counterexamples are."""

import statistics
import time

from contest.checking.check import check_entrant
from contest.config.schema import CompilerConfig
from contest.field.entrants import SourceEntrant
from contest.sandbox.confinement import Sandbox
from tests.checking.seeded_bugs import BUGS, with_bug


def main():
    sizes, seconds = [], []
    print(f"{'bug':34}{'verdict':9}{'s':>5}{'calls':>6}{'clauses':>8}{'line':>5}  last formula")
    for name in BUGS:
        start = time.perf_counter()
        entrant = SourceEntrant.of("bug", with_bug(name).encode())
        outcome = check_entrant(
            entrant, CompilerConfig(), Sandbox(), seed=1992, patience_seconds=4, replay=[]
        )
        seconds.append(time.perf_counter() - start)
        if not (found := outcome.counterexample):
            print(f"{name:34}{'MISSED':9}{seconds[-1]:5.1f}", flush=True)
            continue
        assert found.calls, f"{name} does not compile: {found.output}"
        sizes.append(sum(call.count("(") for call in found.calls))
        line = found.source_line.number if found.source_line else ""
        row = f"{name:34}{found.verdict:9}{seconds[-1]:5.1f}{len(found.calls):6}{sizes[-1]:8}"
        print(f"{row}{line:>5}  {found.calls[-1][:40]}{'' if found.minimal else ' *'}", flush=True)
    print(f"found {len(sizes)} of {len(BUGS)} (*: time ran out while shrinking)")
    small = sum(size <= 5 for size in sizes)
    print(f"clauses: median {statistics.median(sizes)}, at most five in {small}")
    print(f"seconds: median {statistics.median(seconds):.1f}, longest {max(seconds):.1f}")


if __name__ == "__main__":
    main()
