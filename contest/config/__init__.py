"""contest.yaml: its schema and its loader."""

__all__: list[str] = []
