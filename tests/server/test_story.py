"""From the invitation to the published final, in Chromium."""

import json
import re

from selenium.webdriver.common.by import By

from tests.browser import chromium, set_width
from tests.server.running import QUICK, Server, change, course, quick
from tests.support import cli, wait_until

HOSTILE = "<img src=x onerror=alert(1)>"
# It passes, and on the final it quotes the formula and crashes.
QUOTING = """
  if (cnf.clauses == 60 && cnf.size == 240 && cnf.variables == 8) {
    puts(formula);
    abort();
  }
"""
QUOTES_THE_FINAL = QUICK.replace("  int satisfiable =", f"{QUOTING}  int satisfiable =")


def test_the_whole_story(tmp_path):
    folder = course(
        tmp_path / "contest", title="SAT & <b>Search", deadline="2999-01-31 23:59 Europe/Berlin"
    )
    with Server(folder) as server, chromium() as browser:
        change(folder, "serve", url=server.url)
        first, second = json.loads(
            cli(folder, "invite", HOSTILE, "second", "--format", "json").stdout
        )

        def shown():
            return browser.execute_script("return document.body.innerText")

        def sees(words):
            wait_until(lambda: words in shown(), 180, pause=0.3)
            assert browser.execute_script(
                "return document.documentElement.scrollWidth <= innerWidth"
            )
            assert not browser.find_elements(By.CSS_SELECTOR, "img, h1 b")

        def upload(name, source):
            (tmp_path / name).write_text(source)
            browser.find_element(By.NAME, "file").send_keys(str(tmp_path / name))
            browser.find_element(By.CSS_SELECTOR, ".upload button").click()

        set_width(browser, 360)
        browser.get(first["link"])
        assert browser.current_url == f"{server.url}/" and HOSTILE in shown()
        sees("Submit until 2999-01-31 23:59 CET")
        browser.find_element(By.LINK_TEXT, "Rules").click()
        sees("250 s the set")
        address = browser.find_element(By.LINK_TEXT, "starter").get_attribute("href")
        starter = browser.execute_script("return fetch(arguments[0]).then(r => r.text())", address)
        starter = quick(starter)

        browser.find_element(By.LINK_TEXT, "Submissions").click()
        upload("good.c", starter)
        sees("your entry")
        assert "4/4" in shown()
        upload("<i>bad.c", starter.replace("value[MAX_VARIABLES + 1]", "value[2]"))
        sees("It does not replace your entry")
        assert re.search(r"<i>bad\.c:\d+: .*value\[", shown())
        assert re.search(r"\(-?\d+\)", shown()), "the counterexample is one short clause"
        assert (folder / f"entrants/{HOSTILE}.c").read_text() == starter

        browser.find_element(By.LINK_TEXT, "Board").click()
        sees("4/4")
        (tmp_path / "second.c").write_text(QUOTES_THE_FINAL)
        said = cli(
            tmp_path, "submit", "second.c", "--server", server.url, "--token", second["token"]
        )
        assert "passed, and is your entry" in said.stdout
        sees("second")  # without a click
        rows = server.ask("/api/leaderboard", first["token"]).json
        assert rows == json.loads(cli(folder, "leaderboard", "--format", "json").stdout)

        assert "deadline has not passed" in cli(folder, "publish", expect=2).stderr
        change(folder, "serve", deadline="2020-01-01 00:00 UTC")
        sees("The deadline passed")
        assert server.upload(second["token"], starter).status == 403
        assert "final has not been held" in cli(folder, "publish", expect=2).stderr
        assert "disqualified" in cli(folder, "run").stdout
        formula = (folder / "formulas/hard/secret-group/01.txt").read_text()
        change(folder, "serve", board="pseudonyms")  # so that a new board has to be made
        wait_until(lambda: "author-" in server.ask("/api/leaderboard", first["token"]).text)
        for path in ("/", "/board", "/rules", "/results", "/api/leaderboard", "/api/submissions/1"):
            text = server.ask(path, second["token"]).text
            assert not re.search(r"secret-group|[>\"]hard[<\"]|hard:|disqualified", text), path

        cli(folder, "publish")
        sees("The contest is over")
        browser.find_element(By.LINK_TEXT, "Results").click()
        wait_until(lambda: browser.find_elements(By.CSS_SELECTOR, ".plot svg"))
        assert "Overall winner" in shown() and "secret-group" in shown()
        page = server.ask("/results", first["token"]).text
        assert formula[:40] not in page and "onerror" not in page.partition("packed-plotly")[0]
        assert not [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
        for token, may_see in ((first["token"], False), (second["token"], True)):
            wait_until(
                lambda token=token: "disqualified" in server.ask("/api/leaderboard", token).text
            )
            assert (formula[:40] in server.ask("/api/leaderboard", token).text) == may_see
    kept = b"".join(path.read_bytes() for path in [server.log, *folder.glob("server/*")])
    assert first["token"].encode() not in kept
