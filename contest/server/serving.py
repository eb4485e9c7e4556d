"""Starts the web process's work, and keeps the judge and the scorer running behind it."""

import ipaddress
import json
import logging
import os
import socket
import ssl
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict
from pathlib import Path

import uvicorn

from contest.api.folder import Folder
from contest.base.cancellation import Cancellation, Cancelled
from contest.base.errors import ContestError, InputError
from contest.base.files import try_lock
from contest.judging.competition import Options
from contest.sandbox.confinement import Sandbox
from contest.sandbox.cores import allowed_cpus, physical_cores, reserved_core, untimed_cpu
from contest.sandbox.machine import find_compiler
from contest.server.desk import Desk
from contest.server.files import board_path
from contest.server.final import warn_of_a_public_draw
from contest.server.invitations import DEFAULT_URL
from contest.server.records import SERVER_FOLDER, Records
from contest.server.web import make_app

log = logging.getLogger(__name__)

RESTART_SECONDS = 2


def serve(
    path: Path, host: str, port: int, options: Options, certificate: Path | None, key: Path | None
) -> None:
    folder = Folder(path)
    _look_for_mistakes(folder)
    Records(folder.path).close()
    with ExitStack() as stack:
        if not stack.enter_context(try_lock(folder.path / SERVER_FOLDER / "lock")):
            raise InputError("another `contest serve` is running in this folder")
        # The access log is off, because the address of a private link holds its token.
        config = uvicorn.Config(
            make_app(Desk(path, folder.path)),
            access_log=False,
            log_level="error",
            lifespan="off",
            server_header=False,
            timeout_graceful_shutdown=2,
            ssl_certfile=certificate,
            ssl_keyfile=key,
        )
        try:
            config.load()
        except (ssl.SSLError, OSError) as error:
            raise InputError(
                f"cannot use the certificate {certificate} with its key: {error}"
            ) from None
        listener = stack.enter_context(_listen(host, port))
        board_path(folder.path).unlink(missing_ok=True)  # it may show what has been hidden since
        stopping = Cancellation()
        stack.callback(stopping.request)
        _start_behind(path, folder.path, options, stopping)
        _announce(folder, listener, host, "https" if certificate else "http")

        def answer() -> None:
            os.sched_setaffinity(0, {untimed_cpu()})
            uvicorn.Server(config).run([listener])

        # The first thread stays on every core, since that is how the cores are counted.
        thread = threading.Thread(target=answer, daemon=True)
        thread.start()
        thread.join()


def _look_for_mistakes(folder: Folder) -> None:
    config = folder.config
    Sandbox().require_layers(
        for_programs=config.submissions is not None and not config.submissions.c_only
    )
    find_compiler(config.compiler)
    for name in config.practice_sets + config.final_sets:
        if config.sets[name].field is not None:
            raise InputError(
                f"the set '{name}' has a `field`, which would shut authors out", "remove it"
            )
    warn_of_a_public_draw(folder)
    if len(physical_cores()) == 1:
        log.warning("with one core, serving pages can slow down a timed entrant")


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error}", "choose another --host or --port"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(folder: Folder, listener: socket.socket, host: str, scheme: str) -> None:
    address, port = listener.getsockname()[:2]
    url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"
    log.info("Serving %s at %s; Ctrl-C stops it, and loses nothing", folder.config.serve.title, url)
    if not folder.config.serve.url and url != DEFAULT_URL:
        log.info("For `contest invite` to make the right links, set serve.url in contest.yaml")
    if scheme == "http" and not ipaddress.ip_address(address).is_loopback:
        log.warning("without TLS, anybody on the network can read the tokens; pass --certificate")


def _start_behind(path: Path, folder: Path, options: Options, stopping: Cancellation) -> None:
    settings = {
        "parent": os.getpid(),
        "path": str(path.absolute()),
        "cpus": [*allowed_cpus()],
        "options": asdict(options),
    }

    def keep_running(role: str) -> None:
        """A worker dies with the thread that started it, and so with this process."""
        words = [sys.executable, "-P", "-m", "contest.server.worker", role, json.dumps(settings)]
        while not stopping.requested:
            status = subprocess.run(
                words, stdin=subprocess.DEVNULL, start_new_session=True
            ).returncode
            log.warning("the %s ended with status %d; starting it again", role, status)
            with suppress(ContestError), closing(Records(folder)) as records:
                for submission in records.waiting() if role == "judge" else []:
                    if submission.state != "queued":  # it may have been the cause
                        records.postpone(submission)
            time.sleep(RESTART_SECONDS)

    def reserve_core_and_judge() -> None:
        with suppress(Cancelled), reserved_core(stopping):
            keep_running("judge")

    threading.Thread(target=reserve_core_and_judge, daemon=True).start()
    threading.Thread(target=keep_running, args=["scorer"], daemon=True).start()
