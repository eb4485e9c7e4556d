"""What the server promises: nothing lost, nothing shown to others, and quick refusals."""

import http.client
import re
import shutil
import ssl
import subprocess
import time
from contextlib import closing

import pytest

import contest
from contest.server.records import OverQuota, Records
from tests.server.running import QUICK, Server, change, course, invited
from tests.support import cli, wait_until

BROKEN = "#error PRIVATE-WORDS"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = course(tmp_path_factory.mktemp("served"), quota=3, max_upload="16 KiB")
    names = ["owner", "other", "eager", "flooder", "revoked", "forms", "sender"]
    tokens = dict(zip(names, invited(folder, *names), strict=True))
    with Server(folder) as server:
        yield server, tokens


together = pytest.mark.xdist_group("server")


@together
def test_an_author_sees_only_their_own(shared):
    server, tokens = shared
    assert server.upload(tokens["owner"], BROKEN).status == 201
    assert "PRIVATE-WORDS" in str(server.awaited(tokens["owner"], 1))
    own = [
        "/submissions/1",
        "/submissions/1/file",
        "/submissions/1/formulas/0",
        "/api/submissions/1",
    ]
    for path in own:
        assert server.ask(path, tokens["owner"]).status == 200
        assert server.ask(path, tokens["other"]).status == 404
    for path in [
        *own,
        "/",
        "/board",
        "/rules",
        "/results",
        "/starter/starter.c",
        "/api/leaderboard",
    ]:
        assert server.ask(path).status == server.ask(path, "0" * 40).status == 401
        assert "PRIVATE-WORDS" not in server.ask(path, tokens["other"]).text
    assert server.ask("/api/me", cookie=f"contest_token={tokens['owner']}").status == 401
    for path in (
        "/starter/..%2fcontest.yaml",
        "/server/records.sqlite",
        f"/submissions/{10**30}",
        "/docs",
    ):
        assert server.ask(path, tokens["owner"]).status == 404
    assert not list((server.folder / "entrants").iterdir())


@together
def test_a_link_leaves_no_trace_and_can_be_revoked(shared):
    server, tokens = shared
    joined = server.ask(f"/join/{tokens['revoked']}")
    assert (joined.status, joined.headers["location"]) == (303, "/")
    assert joined.headers["referrer-policy"] == "no-referrer"
    assert "HttpOnly" in joined.headers["set-cookie"]
    assert tokens["revoked"] not in server.ask("/", tokens["revoked"]).text + server.log.read_text()
    cli(server.folder, "revoke", "revoked")
    assert server.ask("/", tokens["revoked"]).status == 401


@together
def test_another_site_cannot_submit(shared):
    server, tokens = shared
    secret = re.search(r'name="secret" value="(\w+)"', server.ask("/", tokens["forms"]).text)[1]

    def post(secret, **headers):
        parts = [('name="secret"', secret), ('name="file"; filename="../../a.c"', BROKEN)]
        body = "".join(
            f"--x\r\nContent-Disposition: form-data; {h}\r\n\r\n{v}\r\n" for h, v in parts
        )
        kind = "multipart/form-data; boundary=x"
        return server.ask(
            "/submissions", tokens["forms"], f"{body}--x--", content_type=kind, **headers
        ).status

    assert post("guessed") == post(secret, origin="http://elsewhere.invalid") == 403
    assert post(secret, sec_fetch_site="same-site") == 403
    assert server.ask("/submissions/1/choose", tokens["forms"], "secret=x").status == 403
    assert post(secret) == 303
    assert [each["file"] for each in server.ask("/api/submissions", tokens["forms"]).json] == [
        "a.c"
    ]


@together
def test_refusals_are_quick_and_clear_and_cost_no_quota(shared):
    server, tokens = shared
    huge = server.ask("/api/submissions?name=a.c", tokens["eager"], b"", content_length=str(2**40))
    assert huge.status == 413 and "16 KiB" in huge.json["error"]
    assert server.ask("/api/submissions?name=a.c", tokens["eager"], iter([b"x"])).status == 411
    assert server.upload(tokens["eager"], "x", "notes.docx").status == 415
    assert [server.upload(tokens["eager"], BROKEN).status for _ in range(4)] == [201, 201, 201, 429]
    refusals = [server.upload(tokens["flooder"], "") for _ in range(13)]
    assert [each.status for each in refusals[-2:]] == [400, 429] and refusals[-1].headers[
        "retry-after"
    ]


@together
def test_submit_sends_a_folder_and_says_what_went_wrong(shared, tmp_path):
    server, tokens = shared
    (tmp_path / "mine/src").mkdir(parents=True)
    (tmp_path / "mine/entrant.yaml").write_text("command: sh src/run.sh")
    # It crashes if it can read the records or reach the server, and else answers wrongly.
    connects = f"bash -c ': > /dev/tcp/127.0.0.1/{server.port}'"
    reaches = f"cat {server.folder}/server/records.sqlite || {connects}"
    (tmp_path / "mine/src/run.sh").write_text(f"({reaches}) > /dev/null 2>&1 && exit 3; exit 20")
    words = ["submit", "mine", "--server", server.url, "--token"]
    said = cli(tmp_path, *words, tokens["sender"], expect=1).stdout
    assert "answered unsatisfiable" in said and "mine.zip failed" in said
    assert "not valid" in cli(tmp_path, *words, "0" * 40, expect=2).stderr


def test_a_kill_or_a_failure_of_ours_loses_nothing_and_an_earlier_entry_can_be_chosen(tmp_path):
    (token,) = invited(course(tmp_path, quota=2), "author")
    server, sources = Server(tmp_path), [QUICK, f"{QUICK}/* the second */"]
    with server:
        assert "is running" in cli(tmp_path, "serve", "--port", 0, expect=2).stderr
        change(tmp_path, "compiler", flags="-fno-such-flag")
        server.upload(token, sources[0])
        assert server.awaited(token, 1, "postponed")["state"] == "postponed"
        assert server.ask("/api/me", token).json["quota_left"] == 2
        change(tmp_path, "compiler", flags="-O3 -march=native")
        assert server.upload(token, sources[1]).status == 201
    with server:
        wait_until(lambda: "timing" in server.ask("/api/submissions", token).text, 120)
    with server:
        assert [server.awaited(token, number)["is_entry"] for number in (1, 2)][1]
        entry = tmp_path / "entrants/author.c"
        assert entry.read_text() == sources[1]
        secret = re.search(r'name="secret" value="(\w+)"', server.ask("/", token).text)[1]
        form = "application/x-www-form-urlencoded"
        assert (
            server.ask("/submissions/1/choose", token, f"secret={secret}", content_type=form).status
            == 303
        )
        wait_until(lambda: entry.read_text() == sources[0])
    results = contest.Contest(tmp_path).results(history=True)
    assert len(results) == 2 * 4 and results.current.sum() == 4


def test_a_flood_delays_only_its_author(tmp_path):
    with closing(Records(tmp_path)) as records:

        def hand_in(author, count=1):
            for _ in range(count):
                records.accept(author, "a.c", b"x", time.time(), 50)

        hand_in("flooder", 50)
        for submission in records.waiting()[:10]:
            records.finish(submission, False, [])
        hand_in("late", 2)
        hand_in("later")
        order = [each.author for each in records.waiting()]
        assert order[:5] == ["flooder", "late", "later", "flooder", "late"]
        with pytest.raises(OverQuota):
            hand_in("flooder")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_tls(tmp_path):
    (token,) = invited(course(tmp_path), "author")
    words = "openssl req -x509 -newkey ed25519 -nodes -keyout k.pem -out c.pem -subj /CN=contest"
    subprocess.run(
        [*words.split(), "-addext", "subjectAltName=IP:127.0.0.1"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    with Server(tmp_path, "--certificate", "c.pem", "--key", "k.pem") as server:
        trust = ssl.create_default_context(cafile=tmp_path / "c.pem")
        with closing(
            http.client.HTTPSConnection("127.0.0.1", server.port, context=trust)
        ) as connection:
            connection.request("GET", f"/join/{token}")
            assert "Secure" in connection.getresponse().headers["set-cookie"]
