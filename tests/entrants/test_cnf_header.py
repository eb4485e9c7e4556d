"""cnf.h: against Formula, in every dialect, and as the manual shows it."""

import ctypes
import random
import re
import shutil
import signal
import subprocess

import pytest

import contest
from tests.support import FORMULAS, ROOT, cli, entrant, write_contest

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
INT_MAX = 2**31 - 1
CALLS = ["(1,1,1,2)(-1)", "(2,-2)", "(1,1)(-1)"]

# For each line of input: the counts, the flat array, the clauses, the DIMACS and its size.
PRINTER = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "cnf.h"
int main(int count, char **words) {
  enum cnf_option mode = count > 1 && !strcmp(words[1], "tidy") ? CNF_TIDY : CNF_AS_GIVEN;
  char *line = NULL;
  for (size_t room = 0; getline(&line, &room, stdin) > 0;) {
    char *text = strdup(line); /* of its exact size, for the sanitizer */
    struct cnf cnf = cnf_parse(text, mode);
    printf("%d %d %d|", cnf.variables, cnf.clauses, cnf.size);
    for (int at = 0; at < cnf.size; at++) printf("%d ", cnf.literals[at]);
    printf("|");
    for (int c = 0; c < cnf.clauses; c++)
      printf("%td:%d ", cnf_clause(&cnf, c) - cnf.literals, cnf_length(&cnf, c));
    printf("|");
    cnf_free(&cnf);
    cnf_free(&cnf);
    FILE *stream = cnf_dimacs(text, mode);
    for (int byte; (byte = getc(stream)) != EOF;) putchar(byte);
    fseek(stream, 0, SEEK_END);
    printf("|%ld;", ftell(stream));
    fclose(stream);
    free(text);
  }
  free(line);
}
"""

USER = """
void sat_proof(FILE *proof) { (void)proof; }
void init_sat(void) {}
int sat(char *formula) {
  struct cnf cnf = cnf_parse(formula, CNF_TIDY);
  FILE *stream = cnf_dimacs(formula, CNF_AS_GIVEN);
  int answer = getc(stream) + cnf_index(cnf.literals[0]);
  cnf_free(&cnf);
  return answer + fclose(stream);
}
"""
OURS = '#include "cnf.h"\n#include "sat.h"\n'
SYSTEM = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"

OLD_NAMES = """
typedef int bool;
int index;
int getline(line, limit) char *line; int limit; { return limit + !line; }
"""

DIMACS_SOLVER = """
#include <stdio.h>
int getline; /* its own, as in 1992 */
int main(int count, char **arguments) {
  FILE *input = fopen(arguments[1], "r");
  int variables, clauses, literal, masks[99][2] = {{0}};
  if (fscanf(input, "p cnf %d %d", &variables, &clauses) != 2) return 1;
  for (int c = 0; fscanf(input, "%d", &literal) == 1; c += !literal)
    if (literal) masks[c][literal < 0] |= 1 << abs(literal);
  fclose(input);
  for (enum cnf_option model = 0, c; model < 2 << variables; model++) {
    for (c = 0; c < clauses && (masks[c][0] & model || masks[c][1] & ~model);) c++;
    if (c == clauses) return 10;
  }
  return 20;
}
"""


def compile_text(compiler, text, *flags):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    language = "c++" if "++" in compiler else "c"
    words = [compiler, "-I", ROOT / "harness", *flags, "-x", language, "-"]
    done = subprocess.run(words, input=text, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.fixture(scope="module")
def printer(tmp_path_factory):
    """Built with sanitizers, which also report a leak."""
    program = tmp_path_factory.mktemp("cnf") / "printer"
    sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    compile_text("cc", PRINTER, *sanitizers, "-o", program)
    return program


def odd_formulas():
    yield [[2, -2]]
    yield [[1, -1, 9], [3, 3], [3, 1, -3], [1, 3]]
    yield [[-INT_MAX, INT_MAX - 1, -INT_MAX]]
    yield [[*range(1, 30001), *range(30000, 0, -7)], [*range(1, 30001), -30000]]
    yield [[v << 16 for v in range(1, 5000)] * 2]
    yield [[-INT_MAX]] * 2000
    draw = random.Random(1992)
    for _ in range(400):
        highest = draw.choice([3, 12, 1000, INT_MAX])
        pool = [draw.randint(1, highest) for _ in range(draw.choice([2, 10, 300]))]
        negative = draw.choice([0.02, 0.5])
        lengths = draw.choices([1, 2, 3, 7, 65], k=draw.randint(1, 12))
        yield [
            [-v if draw.random() < negative else v for v in draw.choices(pool, k=length)]
            for length in lengths
        ]


def tidied(clauses):
    distinct = (dict.fromkeys(clause) for clause in clauses)
    return [list(clause) for clause in distinct if not any(-v in clause for v in clause)]


def expected_print(clauses, variables):
    lengths = list(map(len, clauses))
    counts = f"{variables} {len(clauses)} {sum(lengths) + len(clauses)}"
    flat = "".join(f"{literal} " for clause in clauses for literal in [*clause, 0])
    places = "".join(f"{sum(lengths[:c]) + c}:{length} " for c, length in enumerate(lengths))
    dimacs = f"p cnf {variables} 0\n"
    if clauses:
        dimacs = contest.Formula.from_clauses(clauses, variables).to_dimacs().decode()
    return [counts, flat, places, dimacs, str(len(dimacs))]


@pytest.mark.parametrize(("mode", "keep"), [("given", list), ("tidy", tidied)])
def test_it_reads_what_formula_writes(printer, mode, keep):
    formulas = list(map(contest.Formula.from_clauses, odd_formulas()))
    text = b"\n".join(formula.to_parenthesized().strip() for formula in formulas)
    done = subprocess.run([printer, mode], input=text, capture_output=True)
    assert done.returncode == 0, done.stderr
    for formula, printed in zip(formulas, done.stdout.decode().split(";")[:-1], strict=True):
        assert printed.split("|") == expected_print(keep(formula.clauses()), formula.variables)


@pytest.mark.parametrize(
    "text", ["(1", "(1,", "()", "(0)", "(-)", "(1)x", "1 2 0", "(2147483648)", f"({2**64 + 1})"]
)
def test_what_is_no_formula_is_refused(printer, text):
    done = subprocess.run([printer], input=text, capture_output=True, text=True)
    assert done.returncode == -signal.SIGABRT and done.stderr.startswith("cnf.h: expected")


@pytest.mark.parametrize("compiler", ["gcc", "clang", "g++", "clang++"])
def test_every_dialect_compiles_without_a_warning(compiler):
    standards = ["c++98", "c++20"] if "++" in compiler else ["c89", "c99", "gnu2x"]
    for standard in standards:
        for text in (OURS, OURS + SYSTEM + USER, SYSTEM + OURS + USER):
            compile_text(compiler, text, f"-std={standard}", *STRICT, "-fsyntax-only")


@pytest.mark.parametrize(
    ("compiler", "flags"),
    [("gcc", "-std=c99 -O2"), ("g++", "-O0"), ("clang", "-O0"), ("gcc", "-U__linux__")],
)
def test_it_links_under_the_plain_names(tmp_path, compiler, flags):
    library = tmp_path / "user.so"
    shared = ["-shared", "-fPIC", "-o", library]
    compile_text(compiler, OURS + SYSTEM + USER, *flags.split(), *STRICT, *shared)
    assert ctypes.CDLL(str(library)).sat(b"(1,-1)(-3,2)") == ord("p") + 7


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_the_headers_claim_no_name_and_settle_no_feature(compiler):
    own = OLD_NAMES + "typedef char FILE, size_t; int remove, fseek, stderr, EOF, NULL;\n"
    late_feature = "#define _GNU_SOURCE\n#include <stdio.h>\ncookie_io_functions_t functions;\n"
    for text in (OURS + own, own + OURS, OURS + late_feature):
        compile_text(compiler, text, "-std=gnu89", "-w", "-fno-builtin", "-fsyntax-only")


def test_it_works_beside_old_names_that_clash_with_libc(tmp_path):
    body = """FILE *input = cnf_dimacs(formula, CNF_TIDY);
        if (getc(input) != 'p' || fclose(input) || getline(formula, 5) != 5) abort();"""
    source = entrant(body, top=f'#include <string.h>\n#include "cnf.h"\n{OLD_NAMES}')
    held = contest.Contest(write_contest(tmp_path, {"old": source}))
    assert held.run("easy").solved[0] == FORMULAS


@pytest.fixture
def wrapped(tmp_path):
    blocks = re.findall(r"(?s)```c\n(.*?)```", (ROOT / "docs/entrants.md").read_text())
    (wrapper,) = [block for block in blocks if "cnf_dimacs" in block]
    assert wrapper.count("\n") <= 10
    write_contest(tmp_path, {"mine": wrapper}, sections={"submissions": {}})
    (tmp_path / "entrants/mine").mkdir()
    (tmp_path / "entrants/mine/solver.c").write_text(DIMACS_SOLVER)
    return tmp_path / "entrants/mine.c"


def test_the_manuals_ten_lines_run_and_load(tmp_path, wrapped):
    board = contest.Contest(tmp_path).run()
    assert list(board.solved) == [FORMULAS], board.reason[0]
    solver = contest.load(wrapped)
    assert [solver.sat(text) for text in CALLS] == [True, True, False]


def test_the_manuals_ten_lines_check_and_solve(tmp_path, wrapped):
    (tmp_path / "calls.txt").write_text("\n".join(CALLS))
    assert "passed" in cli(tmp_path, "check", wrapped, "--replay", "calls.txt").stdout
    (tmp_path / "small.cnf").write_text("p cnf 2 3\n1 2 0\n-1 0\n-2 0\n")
    cli(tmp_path, "solve", "--entrant", wrapped, "small.cnf", expect=20)


def test_a_plain_compiler_finds_it_in_a_new_folder(tmp_path):
    contest.init(tmp_path)
    shutil.copy(tmp_path / "starter.c", tmp_path / "entrants/mine.c")
    for path in ("starter.c", "entrants/mine.c"):
        assert subprocess.run(["cc", "-fsyntax-only", path], cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("name", ["boehm", "template/starter"])
def test_a_proofs_stream_serves_one_call(tmp_path, name):
    main = """int main(void) {
      char formula[] = "(1,2,2)(1,-2)(-1,2)(-1,-2)(3,-3)";
      sat_proof(stdout);
      if (sat(formula)) return 1;
      printf("|");
      return sat(formula);
    }"""
    source = (ROOT / "entrants" / f"{name}.c").read_text()
    compile_text("cc", source + main, "-o", tmp_path / "prover")
    written = subprocess.run([tmp_path / "prover"], capture_output=True, check=True).stdout
    assert written in (b"-1 0\n0\n|", b"a\3\0a\0|")  # "not 1", then the empty clause
