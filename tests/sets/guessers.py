"""Entrants that say "unsatisfiable" when their local search tires."""

import re

from tests.support import ROOT

# Budgets that suffice for nearly every satisfiable formula of `hard`, by its number of variables.
FITTED = "variables > 200 ? 1000000 : variables > 80 ? 400000 : variables > 35 ? 200000 : 100000"


def guesser(name, flips):
    """`flips` is a number, or a C expression in `variables`."""
    source = (ROOT / f"entrants/{name}.c").read_text()
    source, found = re.subn(
        r"long limit = flip_limit.*;", f"long variables = variable_count, limit = {flips};", source
    )
    assert found == 1 and "sat_gave_up(void)" in source
    return source.replace("sat_gave_up(void)", "never_called(void)")
