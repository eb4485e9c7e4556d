"""What the terminal and the page both say about a board."""

PROVISIONAL = (
    "This order rests on answers that nobody has checked, so it names no winner. To settle it, "
    "give the set require_proof and require_model, or raise its limits.key_cpu, and run again."
)
STARTUP = "the part of the total that goes to starting a process for each formula"
