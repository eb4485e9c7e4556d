from pathlib import Path
from typing import Annotated

from typer import Argument

from contest.base.words import counted
from contest.cli import options as shared
from contest.views.messages import say


def convert(
    source: Annotated[Path, Argument(metavar="IN", help="DIMACS or parenthesized text.")],
    target: Annotated[Path, Argument(metavar="OUT", help="Ends in .cnf or .txt, or adds .gz.")],
    lenient: shared.Lenient = False,
) -> None:
    """Convert between DIMACS (.cnf) and parenthesized text (.txt)."""
    from contest.formula.reader import read_formula, write_formula

    formula = read_formula(source, lenient=lenient)
    write_formula(formula, target)
    say(f"{target}: {counted(formula.variables, 'variable')}, {counted(len(formula), 'clause')}")
