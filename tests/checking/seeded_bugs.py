"""Mistakes that authors make, each as an edit of the starter: name -> (old, new, ...)."""

# ruff: noqa: E501
from tests.support import STARTER

# Most authors write their own parser, so the mistakes are made in a starter that has one.
OWN_PARSER = """
#include <string.h>
static int *literals;
static int literal_count, variable_count;

static void parse(char *text) {
  literals = malloc(strlen(text) * sizeof *literals);
  literal_count = variable_count = 0;
  while (*text) {
    int literal = (int)strtol(text + 1, &text, 10); /* steps over '(' or ',' */
    literals[literal_count++] = literal;
    if (abs(literal) > variable_count) variable_count = abs(literal);
    if (*text == ')') {
      literals[literal_count++] = 0;
      text++;
    }
  }
}
"""
WITH_OWN_PARSER = (
    STARTER.replace("static int value_of", f"{OWN_PARSER}\nstatic int value_of")
    .replace("cnf = cnf_parse(formula, CNF_TIDY);", "parse(formula);")
    .replace("cnf_free(&cnf);", "free(literals);")
    .replace("cnf.literals", "literals")
    .replace("cnf.size", "literal_count")
    .replace("cnf.variables", "variable_count")
)

MALLOC = "malloc(strlen(text) * sizeof *literals)"
STRTOL = "(int)strtol(text + 1, &text, 10);"

BUGS = {
    # Parsing
    "drops minus signs": (STRTOL, f"abs({STRTOL[:-1]});"),
    "literal in a signed char": ("int literal = (int)strtol", "signed char literal = (int)strtol"),
    "reads at most three digits": (STRTOL, f"{STRTOL[:-1]} % 1000; if (!literal) literal = 100;"),
    "loses the last clause": (
        "c < literals + literal_count; c = next_clause(c)) {\n      int",
        "next_clause(c) < literals + literal_count; c = next_clause(c)) {\n      int",
    ),
    "reads past the string": ("  while (*text) {", "  while (text[1] && *text) {"),
    # Memory
    "malloc without sizeof": (MALLOC, "malloc(strlen(text))"),
    "too few literals guessed": (MALLOC, "malloc(strlen(text) / 2 * sizeof *literals)"),
    "fixed table of literals": (MALLOC, "malloc(32768 * sizeof *literals)"),
    "no room for variable 1000": ("value[MAX_VARIABLES + 1]", "value[MAX_VARIABLES]"),
    "no weight for variable 1000": ("weight[MAX_VARIABLES + 1]", "weight[MAX_VARIABLES]"),
    "trail of 256": ("trail[MAX_VARIABLES]", "trail[256]"),
    "clause buffer of 64": (
        "  int count = 0;\n",
        "  int count = 0; volatile int copy[64];\n",
        "== 0) count++;",
        "== 0) copy[count++] = *clause;",
    ),
    "negative index": ("value[abs(literal)] =", "value[literal] ="),
    "use after free": (
        "  free(literals);\n",
        "",
        "  int satisfiable = search();",
        "  free(literals);\n  int satisfiable = search();",
    ),
    "double free": ("  parse(formula);", "  free(literals);\n  parse(formula);"),
    "frees the formula": ("  return satisfiable;", "  free(formula);\n  return satisfiable;"),
    "uninitialised counter": ("  int count = 0;", "  int count;"),
    "literal count in a short": (
        "static int literal_count,",
        "static short literal_count; static int",
    ),
    # State between calls
    "assignment not reset": ("  undo_to(0);\n", ""),
    "trail reset but not values": ("  undo_to(0);\n", "  trail_size = 0;\n"),
    "literal count not reset": ("literal_count = variable_count = 0;", "variable_count = 0;"),
    "stale weights": (
        "  for (int v = 0; v <= variable_count; v++) weight[v] = 0;\n",
        "  for (int v = 1; v < variable_count; v++) weight[v] = 0;\n  weight[0] = 0.05;\n",
    ),
    "conflict budget never reset": (
        "      if (free_literals == 0) return 0;",
        "static int total; if (free_literals == 0 && ++total) return 0; if (total > 5000) return 0;",
    ),
    # Logic
    "no undo before the second branch": ("  undo_to(mark);\n", ""),
    "undoes one too few": ("trail_size > size)", "trail_size > size + (size > 0))"),
    "undoes one too many": ("  undo_to(mark);", "  undo_to(mark ? mark - 1 : 0);"),
    "never tries false": ("  assign(-variable);\n  return search();", "  return 0;"),
    "same branch twice": ("assign(-variable);", "assign(variable);"),
    "unit gets the wrong sign": ("assign(*unit);", "assign(abs(*unit));"),
    "unit is the first literal": ("      while (value_of(*unit) != 0) unit++;\n", ""),
    "binary clause taken for a unit": (
        "free_literals != 1)",
        "free_literals < 1 || free_literals > 2)",
    ),
    "one round of propagation": (
        "} while (trail_size > size_before);",
        "} while (0 * size_before);",
    ),
    "propagation never ends": ("trail_size > size_before", "trail_size >= size_before"),
    "answer inverted": ("return satisfiable;", "return !satisfiable;"),
    "model lost on return": ("  free(literals);", "  free(literals);\n  undo_to(0);"),
    "depth limit of 20": (
        "  decisions++;",
        "  if (trail_size > 20 && decisions > 50) return 0;\n  decisions++;",
    ),
    "proof lacks its negations": ("-guesses[i]", "guesses[i]"),
    "exits when unsatisfiable": (
        "  return satisfiable;",
        "  if (!satisfiable) exit(0);\n  return 1;",
    ),
}

# Slips that only change the branching heuristic. The check must let them pass.
HARMLESS = {
    "counts only positive variables": (
        "if (abs(literal) > variable_count)",
        "if (literal > variable_count)",
    ),
    "weights grow with length": ("1 / (length * length * length * length)", "length"),
}


def with_bug(name):
    source, edits = WITH_OWN_PARSER, (BUGS | HARMLESS)[name]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert source.count(old) == 1, f"'{name}' no longer fits the starter"
        source = source.replace(old, new)
    return source
