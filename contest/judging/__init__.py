"""Writes the store: plans the runs, and gives each result its verdict."""

__all__: list[str] = []
