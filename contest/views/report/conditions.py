"""How, where and when the results were made, in words."""

import pandas as pd

from contest.base.words import describe_size
from contest.config.sets import ProofRules
from contest.views.paths import without_paths
from contest.views.report_data import SetReport

HASH_DIGITS = 16


def describe_conditions(reports: list[SetReport]) -> list[tuple[str, dict[str, str]]]:
    """Headings with their facts: what all sets share, then what is each set's own."""
    described = [(report.board.set_name, _facts(report)) for report in reports]
    if len(described) < 2:
        return described
    shared = {
        name: value
        for name, value in described[0][1].items()
        if all(facts[name] == value for _, facts in described)
    }
    own = [
        (heading, {name: value for name, value in facts.items() if name not in shared})
        for heading, facts in described
    ]
    return [(heading, facts) for heading, facts in [("All sets", shared), *own] if facts]


def _facts(report: SetReport) -> dict[str, str]:
    conditions, limits = report.board.conditions, report.board.conditions.limits
    repeats = max(report.leaderboard.repeats, default=1)
    groups = [f"{name}\N{NO-BREAK SPACE}({size})" for name, size in report.group_sizes.items()]
    return {
        "Formulas": ", ".join(groups),
        "Their hash": report.board.set_hash[:HASH_DIGITS],
        "Scoring": "PAR-2" if conditions.penalty else "total CPU time",
        "Model": "required" if conditions.require_model else "checked where given",
        "Proof": _proof_rules(conditions.proofs),
        "Decoys": f"{report.decoys}, untimed" if report.decoys else "none",
        "CPU limit": _time_limits(limits.formula_cpu, limits.total_cpu),
        "Wall limit": _time_limits(limits.formula_wall, limits.total_wall),
        "Memory": f"{describe_size(limits.memory)}, stack {describe_size(limits.stack)}",
        "Runs": f"medians of up to {repeats}" if repeats > 1 else "one",
        "Unit of work": f"a {conditions.split}",
        "Confinement": "confined" if conditions.confined else "UNCONFINED",
        "Processor": conditions.cpu,
        "Compiler": without_paths(conditions.compiler),
        "Flags": without_paths(conditions.flags),
    }


def _proof_rules(rules: ProofRules | None) -> str:
    if not rules:
        return "not required"
    size, memory = describe_size(rules.proof_size), describe_size(rules.check_memory)
    second = f", and by {without_paths(rules.second_checker)}" * bool(rules.second_checker)
    return f"required: up to {size}, checked within {rules.check_cpu:g} s and {memory}{second}"


def _time_limits(per_formula: float, total: float | None) -> str:
    return f"{per_formula:g} s a formula" + (f", {total:g} s the set" if total else "")


def _columns(reports: list[SetReport], names: list[str]) -> pd.DataFrame:
    tables = [report.results[names] for report in reports if len(report.results)]
    return pd.concat(tables) if tables else pd.DataFrame(columns=names)


def period_of(reports: list[SetReport]) -> str:
    """The days, in UTC, on which the runs began."""
    days = sorted({moment[:10] for moment in _columns(reports, ["started_at"]).started_at.unique()})
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))


def hosts_of(reports: list[SetReport]) -> pd.DataFrame:
    names = ["host", "cpu", "compiler"]
    return _columns(reports, names).groupby(names).size().reset_index(name="results")


def sources_of(reports: list[SetReport]) -> pd.DataFrame:
    """So that an author can tell which version of a file was ranked."""
    sources = _columns(reports, ["entrant", "source_hash"]).drop_duplicates()
    short = [digest[:HASH_DIGITS] for digest in sources.source_hash]
    return sources.assign(source_hash=short).sort_values("entrant")
