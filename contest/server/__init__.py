"""`contest serve`. The web process accepts and shows; a judge and a scorer work behind it."""

__all__: list[str] = []
