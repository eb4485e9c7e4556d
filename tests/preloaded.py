"""What the processes of forked.py find imported."""

import gc
from contextlib import suppress
from importlib import import_module

from contest.checking.cases import all_phases
from contest.checking.defaults import DEFAULT_SEED

MODULES = """
    pytest tests.support contest.cli.main contest.cli.app contest.api.contest contest.checking.check
    contest.views.boards contest.views.live contest.views.export contest.server.final
    distributed.cli.dask_scheduler distributed.cli.dask_worker
"""

for name in MODULES.split():
    with suppress(ModuleNotFoundError):  # an extra that is not installed
        import_module(name)
all_phases(DEFAULT_SEED)
gc.freeze()
