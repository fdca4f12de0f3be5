"""Check that the installed app, with no extra, serves its page and processes its example."""

import json
import subprocess
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

SECONDS_TO_WAIT = 120

with subprocess.Popen(
    ["segmenter", "app", "shown", "--no-browser"], stdout=subprocess.PIPE, text=True
) as app:
    try:
        origin, _, token = app.stdout.readline().strip().partition("/?")

        def ask(path: str, **values: object) -> bytes:
            body = json.dumps(values).encode() if values else None
            return build_opener(ProxyHandler({})).open(f"{origin}/{path}?{token}", body).read()

        assert b"main.js" in ask("") and b"class Viewer" in ask("display/viewer/viewer.js")
        ask("api/example", wanted=True)
        ask("api/start", recordings=["example.wav"], words="transcript")
        deadline = time.monotonic() + SECONDS_TO_WAIT
        while b'"done"' not in (work := ask("api/work")):
            assert time.monotonic() < deadline and b'"failed"' not in work, work
            time.sleep(0.2)
        assert '"Lucy"' in Path("shown/example.TextGrid").read_text(encoding="utf-8")
    finally:
        app.terminate()
