import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contest import InputError
from contest.config.loader import load_config
from tests.support import ROOT

GOOD = """\
sets:
  hard:  # Böhm
    seed: 1992
    limits: {total_cpu: 1250, formula_cpu: 60, memory: 2 GiB}
    groups:
      k3: {family: uniform, count: 40, length: 3, variables: 215, clauses: 920}
  mine:
    groups:
      satlib: {files: "cnf/*.cnf"}
entrants:
  cadical: {command: "cadical {cnf}"}
studies:
  s:
    entrants: [cadical]
    sweep: {variables: [10, 20]}
    families:
      a: {family: regular-xorsat}
"""


def load(tmp_path, text):
    (tmp_path / "contest.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_config(tmp_path / "contest.yaml")


def test_the_documented_form(tmp_path):
    config = load(tmp_path, GOOD)
    assert config.sets["hard"].limits.memory == 2 * 2**30
    assert config.sets["hard"].groups["k3"].family.clauses == 920
    assert config.entrants["cadical"].command == ("cadical", "{cnf}")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_windows_files_just_work(tmp_path, encoding):
    assert load(tmp_path, GOOD.replace("\n", "\r\n").encode(encoding)) == load(tmp_path, GOOD)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("seed:", "sead:", 3, "did you mean 'seed'"),
        ("total_cpu", "total-cpu", 4, "did you mean 'total_cpu'"),
        ("variables: 215", "varaibles: 215", 6, "did you mean 'variables'"),
        ("family: uniform", "famly: uniform", 6, "did you mean 'family'"),
        ("uniform", "unifrom", 6, "did you mean 'uniform'"),
        ("files:", "file:", 9, "did you mean 'files'"),
        ("entrants:\n", "entrant:\n", 10, "did you mean 'entrants'"),
        ("  mine:", "  hard:", 7, "duplicate key 'hard', first on line 2"),
        ("count: 40", "count: 40, count: 4", 6, "duplicate key 'count'"),
        ("count: 40", "count: 0", 6, "k3.count: should be greater than or equal to 1"),
        ("count: 40", "count: yes", 6, "should be a number"),
        ("length: 3", "length: 300", 6, "distinct variables"),
        ("2 GiB", "2048", 4, "with its unit"),
        ("2 GiB", "lots", 4, "such as '2 GiB', not 'lots'"),
        ("2 GiB", "2 gigs", 4, "such as '2 GiB'"),
        ("2 GiB", "[2]", 4, "such as '2 GiB'"),
        ("2 GiB", ".inf", 4, "such as '2 GiB'"),
        ("formula_cpu: 60", "formula_cpu: .nan", 4, "formula_cpu"),
        ("  mine:", "  ../mine:", 7, "a name has"),
        ("    seed", "\tseed", 3, "not tabs"),
        ('"cadical {cnf}"', '"cadical \'{cnf}"', 11, "closing quotation"),
        ("seed: 1992", "seed: !!python/name:os.system", 3, "constructor"),
        ("sets:", "version: 2\nsets:", 1, "upgrade contest"),
        ("regular-xorsat}", "regular-xorsat, uniqe: true}", 17, "did you mean 'unique'"),
        ("[10, 20]", "[1, 20]", 17, "variables"),
    ],
)
def test_a_mistake_names_its_line_and_cause(tmp_path, old, new, line, words):
    with pytest.raises(InputError) as caught:
        load(tmp_path, GOOD.replace(old, new, 1))
    assert f"contest.yaml:{line}: " in str(caught.value)
    assert words in f"{caught.value} {caught.value.hint}"


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("memory: 2 GiB", "memory: ", ":4: sets.hard.limits.memory has no value, so it is 2 GiB"),
        ("formula_cpu: 60", "formula_cpu: ", "formula_cpu has no value, so it is 60;"),
        ("seed: 1992", "seed:", ":3: sets.hard.seed has no value, so it is 1992"),
        ("sets:", "compiler: {flags: }\nsets:", "so it is '-O3 -march=native'"),
    ],
)
def test_a_key_left_blank_still_opens_and_is_pointed_out(tmp_path, caplog, old, new, warning):
    assert load(tmp_path, GOOD.replace(old, new, 1)) == load(tmp_path, GOOD)
    assert len(caplog.messages) == 1 and warning in caplog.text


def test_names_that_yaml_would_take_for_values(tmp_path):
    config = load(tmp_path, GOOD.replace("mine:", "no:").replace("hard:", "1992:"))
    assert list(config.sets) == ["1992", "no"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.integers(0, len(GOOD)),
    st.integers(0, 12),
    st.text("{}[]:,-&*!|>'\"#\n \t\0a1.~", max_size=4),
)
def test_any_damage_is_an_input_error_at_worst(tmp_path_factory, start, length, junk):
    folder = tmp_path_factory.getbasetemp()
    try:
        load(folder, GOOD[:start] + junk + GOOD[start + length :])
    except InputError as error:
        assert "contest.yaml" in str(error)


def test_the_shipped_sets_have_the_reports_parameters():
    sets = load_config(ROOT / "contest.yaml").sets
    sizes = {
        "hard": [
            (215, 920),
            (87, 860),
            (55, 1163),
            (40, 1745),
            (32, 2807),
            (27, 4831),
            (110, 2175),
        ],
        "easy": [(120, 510), (48, 487), (29, 621), (21, 924), (16, 1460), (13, 2325), (55, 1087)],
    }
    for name, expected in sizes.items():
        groups = list(sets[name].groups.values())
        assert [(group.family.variables, group.family.clauses) for group in groups] == expected
        assert [group.family.length for group in groups[:6]] == [3, 4, 5, 6, 7, 8]
        assert {group.count for group in groups} == {40}
