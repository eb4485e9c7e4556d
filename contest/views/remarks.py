"""What the terminal and the page both say about a board."""

PROVISIONAL = (
    "This order rests on answers that nobody has checked, so it names no winner. To settle it, "
    "give the set require_proof and require_model, or raise its limits.key_cpu, and run again."
)
STARTUP = "the part of the total that goes to starting a process for each formula"
COULD_BE = (
    "its rank at 95%, given the luck of the draw and timing noise. "
    "Entrants whose ranks overlap are too close to call"
)
MARGINAL = "how many times as slow the virtual best solver would be without this entrant"


def shapley_means(penalty: float | None) -> str:
    baseline = "solving nothing" if penalty else "the slowest entrant on each formula"
    return f"its fair share of the seconds that the virtual best solver saves over {baseline}"
