"""Ends the secrecy of the final, by giving the server a results page to show."""

import time
from contextlib import closing
from pathlib import Path

from contest.api.folder import Folder
from contest.api.results import StoredResults
from contest.base.errors import InputError
from contest.base.files import write_atomically
from contest.base.words import counted, listed
from contest.server.files import published_path
from contest.server.privacy import Disguise
from contest.server.records import Records, unjudged
from contest.views.report import render_report


def publish(folder: Folder) -> Path:
    config = folder.config
    if config.serve.deadline and time.time() < config.serve.deadline.timestamp():
        raise InputError("the deadline has not passed", "wait for it, or move serve.deadline")
    if waiting := unjudged(folder.path):
        hint = "let `contest serve` finish, and then `contest run` again"
        raise InputError(f"{counted(waiting, 'submission')} still to be judged", hint)
    stored = StoredResults(folder.narrowed(config.practice_sets + config.final_sets))
    with closing(Records(folder.path)) as records:
        authors = records.authors()
    if missing := stored.outdated(config.final_sets, [author.name for author in authors]):
        raise InputError(f"the final has not been held for {listed(missing)}", "run `contest run`")
    data = Disguise.of(authors, config.serve).report(stored.report_data(config.serve.title))
    write_atomically(published_path(folder.path), render_report(data).encode())
    return published_path(folder.path)
