"""How one formula is put to an entrant. Nothing here knows an expected answer."""

__all__: list[str] = []
