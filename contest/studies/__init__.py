"""Scaling studies: sweeps over one parameter, and their statistics."""

__all__: list[str] = []
