"""The page of a real, tiny contest: its figures, and how it behaves in Chromium."""

import json
import math
import os
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
import yaml
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

import contest
from contest import Contest
from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.views.paths import without_paths
from contest.views.report import render_report
from contest.views.report.failures import OUTPUT_BUDGET, failures_of
from contest.views.report.heat_map import heat_map
from contest.views.report.times import Times, median_times, virtual_best
from tests.browser import chromium, set_width
from tests.support import GROUPS, cli, entrant, write_contest

STARTER = (Path(__file__).parents[2] / "entrants/template/starter.c").read_text()
PRIVATE_SEED = 918273645546372819
FILE_NAMES = ["<script>", "<b>x", "[red]", "=1+1", "$x$", "%{x}", "&lt;", "'x", "\x1b[31m"]
SHOWN_NAMES = [name.replace("\x1b", r"\x1b") for name in FILE_NAMES]
COMMAND_NAME = "</script><img src=x onerror=alert(1)>"  # no file can have this name
CRASHER = r"""#include <stdio.h>
void init_sat(void) {}
int sat(char *f) { fputs("\033[2J</pre><img src=x> FOLDER/x.c\n", stderr); return *(int *)8; }"""

pytestmark = pytest.mark.xdist_group("report")


def configuration(folder):
    uniform = {"family": "uniform", "density": 4.3}
    groups = {"loose": uniform | {"density": 2}, "tight": uniform | {"density": 9}}
    groups = {name: group | {"variables": 12, "count": 3} for name, group in groups.items()}
    study = {"families": {"plain": uniform}, "sweep": {"variables": [8, 12, 16]}, "count": 3}
    return {
        "compiler": {"flags": f"-O0 -I{folder}/include"},
        "sets": {
            "easy": {"groups": groups},
            "keyless": {"groups": groups, "scoring": "par2", "limits": {"key_cpu": 0}},
            "hopeless": {"groups": groups, "seed": 7, "field": ["crasher", "typo"]},
        },
        "entrants": {COMMAND_NAME: {"command": "false"}},
        "studies": {"growth": study | {"entrants": ["<b>x"], "claim": "<i>It grows."}},
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("organiser")
    sources = dict.fromkeys([*FILE_NAMES, "boehm"], STARTER)
    sources |= {"crasher": CRASHER.replace("FOLDER", str(folder)), "typo": "int sat(char *f) {"}
    (folder / "entrants").mkdir()
    for name, source in sources.items():
        (folder / "entrants" / f"{name}.c").write_text(source)
    (folder / "contest.yaml").write_text(yaml.safe_dump(configuration(folder), sort_keys=False))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CONTEST_CACHE", os.environ.get("CONTEST_CACHE", str(folder / "cache")))
        contest = Contest(folder)
        contest.generate("easy", seed=PRIVATE_SEED)
        contest.run(["easy", "keyless", "hopeless"], repeat=2, jobs=1)
        contest.study("growth", jobs=1)
        contest.report(folder / "report.html", title="<u>Finals")
    return folder


@pytest.fixture(scope="module")
def data(folder):
    return StoredResults(Folder(folder)).report_data(None)


@pytest.fixture(scope="module")
def html(folder):
    return (folder / "report.html").read_text()


def test_the_page_is_small_and_has_no_path_seed_or_control_character(folder, html):
    assert len(html) < 2_500_000
    assert str(folder.parent) not in html
    assert str(PRIVATE_SEED) not in html
    assert not re.search("[\x00-\x09\x0b-\x1f]", html)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("/home/ada/x.c:3: error", "…/x.c:3: error"),
        ("-O3 -I/home/ada -L/opt/lib -lm", "-O3 -I… -L… -lm"),
        ("cannot open '/home/Ada King/my contest/a.cnf'", "cannot open '…/a.cnf'"),
        ("\x1b[1m/srv/a/b.h file:///srv/a", "\x1b[1m…/b.h file://…"),
        (
            "formulas/easy/k3/01.txt 1/2/3 </b> /* a */",
            "formulas/easy/k3/01.txt 1/2/3 </b> /* a */",
        ),
    ],
)
def test_absolute_paths_are_cut(text, shown):
    assert without_paths(text) == shown


def test_every_failure_is_there_with_its_formula_and_output(html):
    assert "segmentation fault" in html
    assert "On loose/01" in html
    assert r"\x1b[2J&lt;/pre&gt;&lt;img src=x&gt; …/x.c" in html
    assert html.count("<b>easy, keyless, hopeless</b>") == 1  # the file that does not compile


def test_outputs_beyond_the_budget_are_counted(data):
    keyless = data.sets[1]
    crashes = keyless.results.query("entrant == 'crasher' and repeat == 1")
    talkative = crashes.assign(output=[str(n) * (OUTPUT_BUDGET // 2) for n in range(6)])
    ((cause,),) = [each.causes for each in failures_of([replace(keyless, results=talkative)])]
    assert (len(cause.formulas), len(cause.outputs), cause.outputs_left_out) == (6, 2, 4)


def test_remarks_on_the_ranking(html):
    for remark in ("too close to call", "3 unconfirmed", "PAR-2", "medians of up to 2 runs"):
        assert remark in html
    assert "nothing to plot" in html
    assert "UNCONFINED" not in html


def test_unconfined_runs_and_warnings_come_before_any_result(data):
    easy = data.sets[0]
    board = replace(easy.board, conditions=replace(easy.board.conditions, confined=False))
    doubtful = replace(easy, board=board, warnings=["THE KEY IS <WRONG>"])
    top = render_report(replace(data, sets=[doubtful])).partition('<div class="winners">')[0]
    assert "UNCONFINED" in top
    assert "THE KEY IS &lt;WRONG&gt;" in top


def test_1992_is_shown_only_if_a_finalist_ran(data, html):
    easy = data.sets[0]
    others = replace(easy, results=easy.results.query("entrant != 'boehm'"))
    others = replace(others, leaderboard=easy.leaderboard.query("entrant != 'boehm'"))
    assert "Böhm" in html
    assert "Böhm" not in render_report(replace(data, sets=[others]))


@pytest.mark.parametrize("change", ["edited", "removed"])
def test_a_field_that_has_changed_since_the_run(folder, tmp_path, change):
    (tmp_path / "entrants").mkdir()
    shutil.copy(folder / "results.sqlite", tmp_path)
    (tmp_path / "contest.yaml").write_text(yaml.safe_dump(configuration(folder) | {"entrants": {}}))
    if change == "edited":
        (tmp_path / "entrants/boehm.c").write_text(STARTER + "\n")
    page = Contest(tmp_path).report(tmp_path / "report.html").read_text()
    assert ("not finished under these conditions" in page) == (change == "edited")


def test_studies_alone_make_a_page(data):
    assert 'data-study="0"' in render_report(replace(data, overall=None, sets=[]))


def test_complete_repeats_are_reduced_to_medians(data):
    easy = data.sets[0]
    run = easy.results.query("entrant == 'boehm' and repeat == 1")
    repeats = [run.assign(repeat=n, cpu_seconds=time) for n, time in enumerate([1.0, 9.0, 2.0])]
    interrupted = run.head(1).assign(repeat=3, cpu_seconds=50.0)
    times = median_times(replace(easy, results=pd.concat([*repeats, interrupted])))
    assert times.seconds.to_dict("list") == {"boehm": [2.0] * 6}


def test_the_virtual_best_takes_each_formulas_fastest():
    seconds = pd.DataFrame({"a": [1, 4, math.inf, math.inf], "b": [2, 3, 5, math.nan]})
    times = Times(seconds, pd.Series(["sat"] * 4), formulas=4)
    best = virtual_best(times, penalty=20, winner="b")
    assert (best.solved, best.score, best.winners_ratio) == (3, 29, 30 / 29)
    assert best.shares.to_numpy().tolist() == [["b", 2, 1], ["a", 1, 0]]
    assert virtual_best(times, penalty=None, winner=None).score is None


def test_the_heat_map_marks_each_groups_best_and_leaves_out_the_disqualified(data):
    rows = heat_map(data.sets[0])
    assert {row.entrant for row in rows} == {*FILE_NAMES, "boehm"}
    for cells in zip(*(row.cells for row in rows), strict=True):
        best = min(cell.score for cell in cells)
        assert all((cell.level == 0) == (cell.score == best) for cell in cells)


@pytest.fixture(scope="module")
def page(folder):
    with chromium() as browser:
        browser.get((folder / "report.html").as_uri())
        wait_for(browser, "document.body.dataset.plots === 'drawn'")
        yield browser


@pytest.fixture
def browser(page):
    """Whatever a test does must cause no complaint and no request."""
    yield page
    assert page.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in page.get_log("performance")]
    sent = [each["params"] for each in events if each["method"] == "Network.requestWillBeSent"]
    urls = {each["request"]["url"] for each in sent if each["documentURL"].startswith("file:")}
    assert urls <= {page.current_url.partition("#")[0], "data:,"}


def wait_for(browser, condition):
    WebDriverWait(browser, 20, 0.05).until(lambda _: browser.execute_script(f"return {condition}"))


def find(browser, selector):
    return browser.find_element("css selector", selector)


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
    return browser.execute_script(script, selector)


def test_every_plot_is_drawn(browser):
    script = """return [...document.querySelectorAll(".plot")].map((plot) =>
        [plot.dataset.plot, plot.querySelectorAll(".js-line, .point").length > 1])"""
    kinds = ["cactus", "duel", "answers", "cactus", "duel", "study"]
    assert browser.execute_script(script) == [[kind, True] for kind in kinds]


def test_tables_sort_by_number_with_mouse_and_keyboard(browser):
    def ranks():
        return texts(browser, "#set-keyless .board td.rank")

    ranked = [rank for rank in ranks() if rank.isdigit()]
    unranked = ranks()[len(ranked) :]
    assert unranked and int(ranked[-1]) >= 10  # which text would put before 2
    header = find(browser, "#set-keyless .board th.rank")
    button = header.find_element("tag name", "button")
    button.click()
    assert ranks() == [*ranked, *unranked]
    button.send_keys(Keys.ENTER)
    assert ranks() == [*reversed(ranked), *unranked]
    assert header.get_attribute("aria-sort") == "descending"


def test_any_two_can_be_picked_and_names_stay_text_on_axes_and_in_hovers(browser):
    plot = find(browser, "#set-keyless [data-plot=duel]")
    Select(find(browser, "#set-keyless [name=up]")).select_by_visible_text("crasher")
    across = Select(find(browser, "#set-keyless [name=across]"))
    for name in [*SHOWN_NAMES, COMMAND_NAME]:
        across.select_by_index(texts(browser, "#set-keyless [name=across] option").index(name))
        point = "[{curveNumber: arguments[0].data.length - 3, pointNumber: 0}]"
        browser.execute_script(f"Plotly.Fx.hover(arguments[0], {point})", plot)
        (title,) = texts(browser, "#set-keyless [data-plot=duel] .xtitle")
        assert title == (name if len(name) <= 32 else f"{name[:31]}…")
        hover = json.dumps(f"{name}: ")
        wait_for(browser, f"document.querySelector('.hovertext')?.textContent.includes({hover})")
        wins = 0 if name == COMMAND_NAME else 6
        assert texts(browser, "#set-keyless .tally")[0].startswith(f"{name} is faster on {wins} ")


def test_names_stay_text_in_tables_legends_and_ticks(browser):
    for place in (".board .name", ".heat .name", ".legend button bdi", ".ytick text"):
        assert set(SHOWN_NAMES) <= set(texts(browser, f"#set-easy {place}"))
    assert COMMAND_NAME in texts(browser, ".failure .name")
    assert browser.title == "<u>Finals"
    assert texts(browser, "img, u, main script") == []


def test_a_long_table_folds_and_sorts_as_a_whole(browser):
    script = """const table = document.querySelector("#set-easy .heat").cloneNode(true);
        table.tBodies[0].append(...table.tBodies[0].cloneNode(true).rows);
        const box = document.body.appendChild(Object.assign(element("div", ""), {id: "long"}));
        box.appendChild(element("div", "")).append(table);
        enliven(table);"""
    browser.execute_script(script)
    everyone = texts(browser, "#long .name")
    for _ in range(2):
        find(browser, "#long th button").send_keys(Keys.ENTER)
    assert texts(browser, "#long tr:not(.folded) .name") == texts(browser, "#long .name")[:12]
    find(browser, "#long .more").send_keys(Keys.ENTER)
    assert sorted(texts(browser, "#long tr:not(.folded) .name")) == sorted(everyone)
    browser.execute_script("document.getElementById('long').remove()")


def test_a_name_in_the_legend_switches_its_colour(browser):
    button = find(browser, "#set-easy .legend button")
    button.send_keys(Keys.SPACE)
    assert button.get_attribute("aria-pressed") == "false"


def test_a_reason_leads_to_its_failure(browser):
    link = find(browser, "#set-hopeless a.why")
    link.send_keys(Keys.ENTER)
    assert find(browser, f"{link.get_dom_attribute('href')} pre").is_displayed()


def test_plots_follow_the_dark_theme(browser):
    dark = {"features": [{"name": "prefers-color-scheme", "value": "dark"}]}
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", dark)
    wait_for(browser, "document.querySelector('.plot').layout.paper_bgcolor !== '#fff'")


def test_nothing_overflows_a_phone(browser):
    browser.execute_script("document.querySelectorAll('details').forEach((d) => (d.open = true))")
    set_width(browser, 375)
    wait_for(browser, "[...document.querySelectorAll('.plot')].every((p) => p.layout.width < 375)")
    overflowing = """return [...document.querySelectorAll("html, .scroller:has(.board)")]
        .filter((box) => box.scrollWidth > box.clientWidth).length"""
    assert browser.execute_script(overflowing) == 0


def test_a_board_that_rests_on_unchecked_answers_names_no_winner(tmp_path):
    unkeyed = {"groups": GROUPS, "seed": 4, "limits": {"key_cpu": 0}}
    sets = {"easy": {"groups": GROUPS}, "open": unkeyed}
    field = {"always_no": entrant(answer="0"), "honest": entrant("burn(0.01);")}
    held = contest.Contest(write_contest(tmp_path, field, sets=sets))
    held.run(["easy", "open"])
    board = held.leaderboard("open")
    assert list(board.wrong_on.fillna("")) == ["easy", ""] and board.provisional.all()
    assert not held.leaderboard("easy").provisional.any()
    terminal = cli(tmp_path, "leaderboard", "--set", "open").stdout
    page = held.report(tmp_path / "page.html").read_text()
    for shown in (terminal, page):
        assert "PROVISIONAL" in shown and "wrong on easy" in shown and "require_proof" in shown
    card = page.partition("Winner of open")[2].partition("</a>")[0]
    assert "not decided" in card and "always_no" not in card
    assert 'class="winner"' not in page.partition('id="set-open"')[2].partition("</section>")[0]
