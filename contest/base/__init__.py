"""What every other folder uses: errors, files, progress and the native library."""

__all__: list[str] = []
