"""The table of single results, as `contest results` prints it."""

import json
from collections.abc import Iterable
from dataclasses import asdict

import pandas as pd

from contest.ranking.sql import JOINED, among
from contest.store.conditions import Conditions
from contest.store.database import EXPECTED, Store

_RESULT_COLUMNS = {
    "set": "set_name",
    "group": "group_name",
    "formula": "formulas.name",
    "entrant": "entrant",
    "verdict": "verdict",
    "answer": "answer",
    "expected": EXPECTED,
    "cpu_seconds": "cpu_seconds",
    "steps": "steps",
    "repeat": "repeat + 1",
    "init_seconds": "init_seconds",
    "wall_seconds": "wall_seconds",
    "variables": "variables",
    "model": "model",
    "ending": "ending",
    "reason": "reason",
    "output": "output",
    "host": "hosts.name",
    "cpu": "hosts.cpu",
    "compiler": "hosts.compiler",
    "run": "run_id",
    "started_at": "started_at",
    "source_hash": "source_hash",
    "set_hash": "set_hash",
    "conditions": "conditions",
    "proof": "proof",
    "source": "source",
    "decoy": "formulas.position < 0",
}


def read_results(store: Store, run_ids: Iterable[int]) -> pd.DataFrame:
    rows = store.query(
        f"""SELECT {", ".join(_RESULT_COLUMNS.values())}
        FROM {JOINED} JOIN hosts ON hosts.id = host_id WHERE {among(run_ids)}
        ORDER BY draws.id, entrant, run_id, repeat, results.position"""
    )
    table = pd.DataFrame(rows, columns=[*_RESULT_COLUMNS], dtype=object)
    table = table.astype({"steps": "Int64", "cpu_seconds": float, "decoy": bool}).infer_objects()
    stored = table.pop("conditions")
    settings = {text: Conditions.from_json(text) for text in stored.unique()}
    return table.assign(
        flags=stored.map({text: each.flags for text, each in settings.items()}),
        limits=stored.map({t: json.dumps(asdict(each.limits)) for t, each in settings.items()}),
        confined=stored.map({text: each.confined for text, each in settings.items()}),
    )
