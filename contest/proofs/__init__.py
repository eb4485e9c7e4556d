"""Checking a refutation."""

__all__: list[str] = []
