"""Reads the store: standings, the rules of ranking, and the tables of 1992."""

__all__: list[str] = []
