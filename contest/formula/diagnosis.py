"""Turns what harness/parser.c found in a text into a refusal that names the line and the cause."""

import re
from dataclasses import dataclass
from typing import Any

from contest.base import native
from contest.base.errors import InputError
from contest.base.words import counted

_LENIENT = "--lenient (in a group, 'lenient: true') takes the clauses as written"
_FORMS = "a formula is DIMACS, like 'p cnf 2 1' and '1 -2 0', or parenthesized, like (1,-2)(2)"
_PARENTHESIZED = "write clauses like (1,-2)(2), with variables that count from 1"
_PLAIN = "only plain CNF can be read; encode the problem as clauses first"

_WEIGHTED = "this is WCNF (weighted MaxSAT), not CNF"
_DIALECTS = (
    (re.compile(rb"p[ \t]+wcnf|h[ \t]+-?\d"), _WEIGHTED),
    (re.compile(rb"[ae][ \t]+\d"), "this is QDIMACS (a quantified formula), not CNF"),
    (re.compile(rb"x[ \t]*-?\d+[ \t]+-?\d"), "this is an XOR constraint, not a clause"),
)

_WORD = re.compile(rb"\S{1,24}")
_PARENTHESIZED_WORD = re.compile(rb"[^\s(),]{1,24}|\S")
_LINE = re.compile(rb"[^\r\n]{1,40}")

# By the parser's name for a problem: what to quote, the cause and a hint.
_PROBLEMS = {
    "NOT_A_LITERAL": (_WORD, "expected a literal, found {found}", _FORMS),
    "HUGE_VARIABLE": (
        _PARENTHESIZED_WORD,
        "the literal {found} is beyond the limit of {limit:,} variables",
        "number the variables from 1, without large gaps",
    ),
    "BAD_HEADER": (_LINE, "expected 'p cnf VARIABLES CLAUSES', found {found}", _FORMS),
    "LATE_HEADER": (
        _LINE,
        "{found} comes after a header or a clause",
        "a file holds one formula, with at most one header, before its clauses",
    ),
    "TEXT_AFTER_TRAILER": (
        _WORD,
        "found {found} after the '%' that ends the formula",
        "remove the '%' or what follows it; a comment begins with 'c'",
    ),
    "EXPECTED_CLAUSE": (_PARENTHESIZED_WORD, "expected '(', found {found}", _PARENTHESIZED),
    "EXPECTED_LITERAL": (_PARENTHESIZED_WORD, "expected a literal, found {found}", _PARENTHESIZED),
    "EXPECTED_SEPARATOR": (
        _PARENTHESIZED_WORD,
        "expected ',' or ')', found {found}",
        _PARENTHESIZED,
    ),
    "UNCLOSED_CLAUSE": (_LINE, "the text ends inside the clause {found}", "is the file cut short?"),
}


@dataclass(frozen=True)
class Diagnosis:
    text: bytes
    name: str
    parsed: Any  # the parser's `struct parsed`

    def require_formula(self) -> None:
        """Refuses what no option makes readable."""
        parsed = self.parsed
        if parsed.problem:
            raise self._syntax_error()
        if parsed.header_at >= 0:
            return
        if not parsed.clauses:
            cause = "there is no header and no clause" if self.text.strip() else "the file is empty"
            raise self._error(0, cause, _FORMS)
        # Since 2022 WCNF has no header, and its soft clauses read as plain ones.
        if re.search(r"(?i)\.wcnf(\.(gz|xz|bz2))?$", self.name):
            raise self._error(0, f"by its name, {_WEIGHTED}", _PLAIN)

    def require_consistency(self) -> None:
        """Refuses a text whose clauses may not be those that its author meant."""
        parsed = self.parsed
        if parsed.header_at < 0:
            if parsed.clauses == 1 and parsed.unended_at >= 0 and parsed.wrapped_line_at >= 0:
                raise self._error(
                    parsed.wrapped_line_at,
                    "there is no header and no 0, so all lines would run into one clause",
                    f"end each clause with 0, or {_LENIENT}",
                )
            return
        hint = f"correct the file, or {_LENIENT}"
        limit = native.library("parser")[1].MAX_VARIABLE
        if parsed.header_variables > limit:
            cause = f"the header is beyond the limit of {limit:,} variables"
            raise self._error(parsed.header_at, cause, hint)
        if parsed.excess_variable_at >= 0:
            literal = self._quote(_WORD, parsed.excess_variable_at)
            declared = counted(parsed.header_variables, "variable")
            cause = f"the literal {literal} is beyond the header's {declared}"
            raise self._error(parsed.excess_variable_at, cause, hint)
        if parsed.clauses != parsed.header_clauses:
            raise self._error(*self._miscount(), hint)

    def _miscount(self) -> tuple[int, str]:
        """Where the count of clauses most likely went wrong, and how."""
        parsed = self.parsed
        declared = counted(parsed.header_clauses, "clause")
        cause = f"the header says {declared}, but the file has {parsed.clauses}"
        if parsed.clauses > parsed.header_clauses:
            if parsed.empty_clause_at >= 0:
                return parsed.empty_clause_at, f"{cause}; a lone 0 here is an empty clause"
            return parsed.excess_clause_at, f"{cause}; this is the first one too many"
        if parsed.wrapped_line_at >= 0:
            return parsed.wrapped_line_at, f"{cause}; this is the first line not ended by 0"
        if parsed.unended_at >= 0:
            return parsed.unended_at, f"{cause}; it ends inside this clause, as if cut short"
        return parsed.header_at, cause

    def _syntax_error(self) -> InputError:
        ffi, parser = native.library("parser")
        at = self.parsed.problem_at
        for pattern, cause in _DIALECTS:
            if pattern.match(self.text, at):
                return self._error(at, cause, _PLAIN)
        if b"\0" in self.text[at : at + 64]:
            return self._error(at, "this is binary data, not text", _FORMS)
        problem = ffi.string(ffi.cast("enum problem", self.parsed.problem))
        pattern, cause, hint = _PROBLEMS[str(problem)]
        found = self._quote(pattern, at)
        return self._error(at, cause.format(found=found, limit=parser.MAX_VARIABLE), hint)

    def _quote(self, pattern: re.Pattern[bytes], at: int) -> str:
        """The text at an offset, with control characters escaped so that it is safe to print."""
        found = pattern.match(self.text, at)
        return repr(found[0].decode(errors="replace") if found else "")

    def _error(self, at: int, cause: str, hint: str) -> InputError:
        feeds, returns, pairs = (self.text.count(end, 0, at) for end in (b"\n", b"\r", b"\r\n"))
        return InputError(f"{self.name}:{1 + feeds + returns - pairs}: {cause}", hint)
