"""What a process may touch, the process trees that run under it, and the machine."""

__all__: list[str] = []
