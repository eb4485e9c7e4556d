"""cnf.h, the parser that an entrant may include."""

import os
import re
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contest
from tests.support import FORMULAS, ROOT, write_contest

# Its steps are a hash of the DIMACS stream's numbers, and then of the arrays.
ECHO = """
#include "cnf.h"
static int numbers[999], count;
void init_sat(void) {}
int sat(char *formula) {
  FILE *file = cnf_dimacs(formula, OPTION);
  struct cnf cnf = cnf_parse(formula, OPTION);
  if (fscanf(file, "p cnf") < 0) abort();
  for (count = 0; fscanf(file, "%d", numbers + count) == 1;) count++;
  if (!feof(file) || fclose(file)) abort();
  for (int c = 0; c < cnf.clauses; c++)
    for (int i = 0; i <= cnf_length(&cnf, c); i++) numbers[count++] = cnf_clause(&cnf, c)[i];
  cnf_free(&cnf);
  return 0;
}
long sat_steps(void) {
  unsigned long hash = 0;
  for (int i = 0; i < count; i++) hash = (hash * 1000003 + (numbers[i] + (1L << 30))) % 2147483647;
  return hash;
}
int sat_max_variables(void) { return 100000000; }
"""


def hash_of(numbers):
    value = 0
    for number in numbers:
        value = (value * 1000003 + number + 2**30) % 2147483647
    return value


@pytest.fixture(scope="module")
def echoes(tmp_path_factory):
    path = tmp_path_factory.mktemp("echo") / "echo.c"
    path.write_text(ECHO)
    return [contest.load(path, flags=[f"-DOPTION={name}"]) for name in ("CNF_AS_GIVEN", "CNF_TIDY")]


literals = st.sampled_from([1, 2, 3, 10, 999, 123456]).flatmap(lambda v: st.sampled_from([v, -v]))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.lists(literals, min_size=1, max_size=5), min_size=1, max_size=6))
def test_arrays_and_dimacs_hold_the_formula(echoes, clauses):
    formula = contest.Formula.from_clauses(clauses)
    tidy = [[*dict.fromkeys(c)] for c in clauses if not any(-x in c for x in c)]
    for solver, kept in zip(echoes, (clauses, tidy), strict=True):
        flat = [x for clause in kept for x in (*clause, 0)]
        solver.sat(formula)
        assert solver.steps == hash_of([formula.variables, len(kept), *flat, *flat])


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_it_compiles_in_any_dialect(compiler):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    for language, standard in [("c", "c89"), ("c", "c99"), ("c", "gnu2x"), ("c++", "c++11")]:
        words = [compiler, f"-x{language}", f"-std={standard}", "-Wall", "-Wextra", "-pedantic"]
        words += ["-Werror", f"-I{ROOT}/harness", "-c", "-o", os.devnull, "-"]
        source = '#include "cnf.h"\n#include "sat.h"\nvoid sat_proof(FILE *f) { (void)f; }\n'
        done = subprocess.run(words, input=source, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


DIMACS_SOLVER = """
#include <stdio.h>
int getline; /* its own, as in 1992 */
int main(int count, char **arguments) {
  FILE *file = fopen(arguments[1], "r");
  int variables, clauses, literal, masks[99][2] = {{0}};
  if (fscanf(file, "p cnf %d %d", &variables, &clauses) != 2) return 1;
  for (int c = 0; fscanf(file, "%d", &literal) == 1; c += !literal)
    if (literal) masks[c][literal < 0] |= 1 << abs(literal);
  fclose(file);
  for (int model = 0, c; model < 2 << variables; model++) {
    for (c = 0; c < clauses && (masks[c][0] & model || masks[c][1] & ~model);) c++;
    if (c == clauses) return 10;
  }
  return 20;
}
"""


def test_the_manuals_ten_lines_make_a_dimacs_solver_an_entrant(tmp_path):
    blocks = re.findall(r"(?s)```c\n(.*?)```", (ROOT / "docs/entrants.md").read_text())
    (wrapper,) = [block for block in blocks if "cnf_dimacs" in block]
    assert wrapper.count("\n") <= 10
    write_contest(tmp_path, {"mine": wrapper}, sections={"submissions": {}})
    (tmp_path / "entrants/mine").mkdir()
    (tmp_path / "entrants/mine/solver.c").write_text(DIMACS_SOLVER)
    board = contest.Contest(tmp_path).run()
    assert list(board.solved) == [FORMULAS], board.reason[0]


def test_a_plain_compiler_finds_it_in_a_new_folder(tmp_path):
    contest.init(tmp_path)
    shutil.copy(tmp_path / "starter.c", tmp_path / "entrants/mine.c")
    for path in ("starter.c", "entrants/mine.c"):
        assert subprocess.run(["cc", "-fsyntax-only", path], cwd=tmp_path).returncode == 0
