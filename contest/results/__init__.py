"""Verdicts, the store and the ranking."""

__all__: list[str] = []
