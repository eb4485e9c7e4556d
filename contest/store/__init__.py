"""The SQLite file of results: its schema and its migrations."""

__all__: list[str] = []
