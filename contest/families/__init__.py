"""Formula generators: parameters and a random stream in, a Formula out."""

__all__: list[str] = []
