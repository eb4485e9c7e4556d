"""The Formula type, and its parenthesized and DIMACS text."""

__all__: list[str] = []
