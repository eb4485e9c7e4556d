"""Where a job runs: on this machine's cores, or on a cluster."""

__all__: list[str] = []
