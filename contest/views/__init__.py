"""Tables, exports, plots and the HTML report. Nothing here runs an entrant."""

__all__: list[str] = []
