"""The command line: one thin module per command."""

__all__: list[str] = []
