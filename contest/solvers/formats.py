"""Reads an answer, a model and steps in a course's own format, and the steps of known solvers."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from contest.config.entrants import OutputConfig

_WORDS = {
    **dict.fromkeys(("satisfiable", "sat", "true", "yes", "1", "10"), "sat"),
    **dict.fromkeys(
        ("unsatisfiable", "unsat", "not satisfiable", "false", "no", "0", "20"), "unsat"
    ),
    **dict.fromkeys(
        ("unknown", "indeterminate", "indet", "timeout", "none", "-1", "--"), "unknown"
    ),
}
_USUAL_KEYS = {
    "answer": ("result", "answer", "status", "satisfiable"),
    "model": ("solution", "model", "assignment"),
    "steps": ("decisions", "steps", "nodes", "flips"),
}
# As MiniSat, Glucose, CaDiCaL, kissat, CryptoMiniSat, PicoSAT and zChaff print them.
_DECISIONS = re.compile(
    r"(?m)^(?:c +)?(?:decisions *:|Num\. of Decisions)[ \t]*(\d{1,18})\b|^c (\d{1,18}) decisions$"
)
# CaDiCaL leaves a count of 0 out of its statistics.
_STATISTICS = re.compile(r"(?m)^c --- \[ statistics \] -")
_PAIR = re.compile(r"(?i)(\d{1,10})\W{1,4}(?:(true|t|1)|false|f|0)\b")


@dataclass
class Said:
    claim: str | None = None  # "sat", "unsat" or "unknown"; any other text is not understood
    literals: bytes | None = None
    steps: int | None = None
    mistake: str = ""  # why nothing could be read


def claim_in(word: object) -> str:
    text = " ".join(str(word).split()).strip(".!")
    return _WORDS.get(text.lower(), text[:40] or "nothing")


def read_output(text: str, config: OutputConfig) -> Said:
    found = _json_values(text, config) if config.format == "json" else _matches(text, config)
    said = Said(mistake=_json_mistake(text) if config.format == "json" and not found else "")
    if "answer" in found:
        said.claim = claim_in(found["answer"])
    # Second, because one of these words holds the other.
    for claim, pattern in (("sat", config.satisfiable), ("unsat", config.unsatisfiable)):
        if pattern and re.search(pattern, text, re.MULTILINE):
            said.claim = claim
    if found.get("model"):
        said.literals = _literals(found["model"]) or None
    known = ["".join(groups) for groups in _DECISIONS.findall(text)]
    if not known and _STATISTICS.search(text):
        known = ["0"]
    with suppress(ValueError, OverflowError, IndexError):
        steps = int(float(str(found["steps"] if "steps" in found else known[-1]).replace(",", "")))
        said.steps = steps if 0 <= steps < 2**63 else None
    return said


def what_is_missing(config: OutputConfig) -> str:
    place = f"a file {config.file}" if config.file else "its standard output"
    patterns = [config.answer, config.satisfiable, config.unsatisfiable]
    if config.format == "json":
        return f'{place} should hold a JSON object with the key "{config.answer or "result"}"'
    if any(patterns):
        return f"{place} should match {' or '.join(f'`{p}`' for p in patterns if p)}"
    return f"{place} should hold a line `s SATISFIABLE` or `s UNSATISFIABLE`"


def _json_mistake(text: str) -> str:
    lines = [line.strip() for line in text.splitlines() if line.lstrip().startswith("{")]
    try:
        json.loads(lines[-1] if lines and lines[-1] != "{" else "{}")
    except json.JSONDecodeError as error:
        near = lines[-1][error.pos : error.pos + 30]
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        return f"its line of JSON is broken at column {error.colno}, `{near}`: {cause}"
    except (ValueError, RecursionError):
        return "its line of JSON is too deep, or has too long a number"
    return ""


def _matches(text: str, config: OutputConfig) -> dict[str, Any]:
    found = {}
    for key in _USUAL_KEYS:
        if (pattern := getattr(config, key)) and (hits := re.findall(pattern, text, re.MULTILINE)):
            found[key] = " ".join(hits) if key == "model" else hits[-1]
    return found


def _json_values(text: str, config: OutputConfig) -> dict[str, Any]:
    """Of the last line that is an object, or else of the whole text."""
    lines = [line for line in text.splitlines() if line.lstrip().startswith("{")]
    for candidate in [*reversed(lines[-20:]), text[text.find("{") :]]:
        with suppress(ValueError, RecursionError, AttributeError):
            document = json.JSONDecoder().raw_decode(candidate.lstrip())[0]
            values = {key.lower(): value for key, value in document.items()}
            names = {
                key: [getattr(config, key) or "", *usual] for key, usual in _USUAL_KEYS.items()
            }
            return {
                key: values[n.lower()]
                for key in names
                for n in reversed(names[key])
                if n.lower() in values
            }
    return {}


def _literals(model: object) -> bytes:
    """From "1 -2", "1 true 2 false", "x1=1 x2=0", or such a JSON list or object."""
    if isinstance(model, list) and all(isinstance(value, bool) for value in model):
        model = dict(enumerate(model, 1))
    text = model if isinstance(model, str) else json.dumps(model)
    if re.search(r"(?i)true|false|\d\W{0,2}[=:]", text):
        words = [number if true else f"-{number}" for number, true in _PAIR.findall(text)]
    else:
        words = re.findall(r"-?\d+", text)
    return " ".join([*words, "0"]).encode() if words else b""
