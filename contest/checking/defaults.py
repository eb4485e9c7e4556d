"""Apart from the check itself, so that `--help` can show them without importing it."""

DEFAULT_SEED = 1992
PATIENCE_SECONDS = 4.0
