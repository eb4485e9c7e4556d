"""Pieces of SQL that the readers of results share."""

from collections.abc import Iterable

IS_SOLVED = "verdict IN ('correct', 'unconfirmed')"
FORMULA_PATH = "'formulas/' || set_name || '/' || group_name || '/' || formulas.name || '.txt'"
JOINED = """results JOIN runs ON runs.id = run_id JOIN draws ON draws.id = runs.draw_id
    JOIN formulas ON formulas.draw_id = draws.id AND formulas.position = results.position"""


def among(run_ids: Iterable[int]) -> str:
    return f"run_id IN ({', '.join(str(int(run_id)) for run_id in run_ids)})"
