"""Who takes part."""

__all__: list[str] = []
