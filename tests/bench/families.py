"""CPU seconds to draw a formula of 100,000 variables. Run: python -m tests.bench.families"""

import statistics
import time

from contest.families.catalogue import from_recipe
from contest.families.stream import Stream

VARIABLES = 100_000
SEEDS = 5  # the pairing model's attempts vary from seed to seed

SIZED = {"variables": VARIABLES}
REGULAR = {"family": "regular-xorsat", **SIZED}
RECIPES = [
    *(
        {"family": name, **SIZED, "density": 4.25}
        for name in ("uniform", "mixed", "1-hidden", "2-hidden", "q-hidden")
    ),
    {"family": "random-xorsat", **SIZED, "density": 0.918},
    {"family": "spin-glass", "side": 317},
    {"family": "regular-d-xorsat", **SIZED, "degree": 5},
    REGULAR,
    {**REGULAR, "scheme": "naive"},
    {**REGULAR, "scheme": "covering"},
    {**REGULAR, "scheme": "k-covering", "k": 3},
    {**REGULAR, "scheme": "p-covering", "p": 50},
    {**REGULAR, "scheme": "p-mixed", "p": 50},
    {**REGULAR, "variables": 10_000, "unique": True},
]


def seconds_to_draw(family, seed):
    start = time.process_time()
    family.draw(Stream(f"bench/{seed}"))
    return time.process_time() - start


def main():
    print("median  slowest  recipe")
    for recipe in RECIPES:
        times = [seconds_to_draw(from_recipe(recipe), seed) for seed in range(SEEDS)]
        words = " ".join(f"{key}={value}" for key, value in recipe.items())
        print(f"{statistics.median(times):6.2f}  {max(times):7.2f}  {words}", flush=True)


if __name__ == "__main__":
    main()
