"""From an entrant's source to something that runs."""

__all__: list[str] = []
