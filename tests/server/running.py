"""A real `contest serve` on loopback, and a plain client for it."""

import http.client
import json
import re
import subprocess
from contextlib import closing
from types import SimpleNamespace

import yaml

from tests.support import (
    GROUPS,
    STARTER,
    alive,
    cli,
    command,
    descendants,
    wait_until,
    write_contest,
)


def quick(starter):
    """Its check is short, since it gives up on all but the smallest formulas and proves nothing."""
    source = starter.replace("= search();", "= !(gave_up = cnf.variables > 8) && search();")
    declarations = "static int gave_up;\nint sat_gave_up(void) { return gave_up; }\n"
    return declarations + source.replace("sat_proof", "unused")


QUICK = quick(STARTER)
SETS = {
    "easy": {"groups": {"k3": GROUPS["k3"]}, "require_model": True},
    "hard": {
        "groups": {"secret-group": GROUPS["k3"] | {"clauses": 60}},
        "require_model": True,
        "seed": 98765432123,
    },
}


def course(folder, **serve):
    sections = {"submissions": {}, "serve": {"practice": ["easy"], "final": ["hard"], **serve}}
    return write_contest(folder, {}, sets=SETS, sections=sections)


def change(folder, section, **values):
    config = yaml.safe_load((folder / "contest.yaml").read_text())
    config[section] = config.get(section, {}) | values
    (folder / "new.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    (folder / "new.yaml").replace(folder / "contest.yaml")


def invited(folder, *names):
    rows = json.loads(cli(folder, "invite", "--format", "json", "--", *names).stdout)
    return [row["token"] for row in rows]


class Server:
    def __init__(self, folder, *flags):
        self.folder, self._flags, self.port = folder, flags, 0
        self.log = folder / "server.log"

    def __enter__(self):
        self.log.write_text("")
        with self.log.open("a") as log:
            words = command("serve", "--port", self.port, *self._flags)
            self.process = subprocess.Popen(words, cwd=self.folder, stdout=log, stderr=log)
        found = wait_until(
            lambda: re.search(r"at (https?://[\d.]+:(\d+))|error", self.log.read_text())
        )
        assert found[1], self.log.read_text()
        self.url, self.port = found[1], int(found[2])
        return self

    def __exit__(self, *_):
        """SIGKILL, after which nothing of it may be left."""
        family = descendants(self.process.pid)
        self.process.kill()
        self.process.wait()
        wait_until(lambda: not alive(family), 10)
        assert "Traceback" not in self.log.read_text(), self.log.read_text()

    def ask(self, path, token=None, body=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token:
            is_api = path.startswith("/api/")
            headers |= (
                {"Authorization": f"Bearer {token}"}
                if is_api
                else {"Cookie": f"contest_token={token}"}
            )
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            text = response.read().decode(errors="replace")
        is_json = "json" in response.headers.get("content-type", "")
        return SimpleNamespace(
            status=response.status,
            headers=response.headers,
            text=text,
            json=is_json and json.loads(text),
        )

    def upload(self, token, source, name="solver.c"):
        return self.ask(
            f"/api/submissions?name={name}",
            token,
            source.encode() if isinstance(source, str) else source,
        )

    def awaited(self, token, number, *states):
        def reached():
            submission = self.ask(f"/api/submissions/{number}", token).json
            return (submission["state"] in states or submission["done"]) and submission

        return wait_until(reached, 180, pause=0.1)
