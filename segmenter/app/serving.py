"""Starting and stopping the server."""

import os
import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from segmenter.app.access import Gate
from segmenter.app.folder import Folder
from segmenter.app.routes import application
from segmenter.app.workplace import Workplace
from segmenter.errors import SegmenterError

_LOOPBACK = "127.0.0.1"
_SECONDS_TO_STOP = 2  # for requests that are under way


def serve(root: Path, port: int, opens_browser: bool) -> None:
    """Returns after Ctrl-C."""
    workplace = Workplace(Folder(root))
    with _listening(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
        address = f"http://{_LOOPBACK}:{port}/?token={token}"
        print(address, flush=True)
        print(f"Showing {workplace.folder.root}. Press Ctrl-C to stop.", file=sys.stderr, flush=True)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        settings = uvicorn.Config(
            Gate(application(workplace), port, token),
            log_level="error",
            access_log=False,  # addresses hold the token
            server_header=False,
            proxy_headers=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=_SECONDS_TO_STOP,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(settings).run([listener])
        workplace.close()


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise SegmenterError(f"port {port}: {cause}; choose another with --port") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each small answer waits 40 ms
    return listener
