"""What the processes of forked.py find imported."""

import gc
from contextlib import suppress
from importlib import import_module

MODULES = """
    pytest tests.support contest.cli.main contest.cli.app contest.api.contest contest.checking.check
    contest.views.boards contest.views.live contest.views.export contest.server.final
    distributed.cli.dask_scheduler distributed.cli.dask_worker
"""

gc.disable()
for name in MODULES.split():
    with suppress(ModuleNotFoundError):  # an extra that is not installed
        import_module(name)
gc.freeze()
gc.enable()
