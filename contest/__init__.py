"""Hold a SAT-solver competition."""

__all__: list[str] = []
