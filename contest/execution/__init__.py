"""Compiling and running entrants. Nothing here knows an expected answer."""

__all__: list[str] = []
