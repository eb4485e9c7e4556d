"""The author's tool: find a fault in one entrant and shrink it."""

__all__: list[str] = []
