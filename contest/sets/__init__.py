"""Manifests, formula text and answer keys."""

__all__: list[str] = []
