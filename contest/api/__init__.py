"""What can be done with a contest folder. The command line and Python both come here."""

__all__: list[str] = []
