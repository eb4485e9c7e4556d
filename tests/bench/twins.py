"""How often one solver, entered under two names, comes out as too close to call."""

import tempfile
from pathlib import Path

import contest

TRIALS = 20


def main():
    with tempfile.TemporaryDirectory() as name:
        held, entrants = contest.init(name), Path(name) / "entrants"
        (entrants / "twin.c").write_bytes((entrants / "boehm.c").read_bytes())
        for repeat in (1, 3, 5):
            boards = [
                held.run("easy", ["boehm", "twin"], repeat=repeat, fresh=True)
                for _ in range(TRIALS)
            ]
            marked = sum(board.too_close_to.notna().any() for board in boards)
            widest = max(board.ratio.max() for board in boards)
            print(f"--repeat {repeat}: marked in {marked} of {TRIALS}; ratios up to {widest:.2f}")


if __name__ == "__main__":
    main()
