"""A real Chromium, and the app as a user starts it."""

import json
import shutil
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import parse_qs, quote, urlencode, urlsplit

import pytest
from helpers import COMMAND
from playwright.sync_api import sync_playwright

# Keeps every buffer that is sent to the loudspeaker.
SPY = """
window.played = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (...values) {
  window.played.push({ rate: this.buffer.sampleRate, samples: [...this.buffer.getChannelData(0)] });
  start.apply(this, values);
};"""


@contextmanager
def chromium():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@contextmanager
def watched_page(browser, **options):
    """It fails the test if a script fails, or if anything is asked of another host."""
    context = browser.new_context(viewport={"width": 1280, "height": 720}, **options)
    context.add_init_script(SPY)
    context.set_default_timeout(60_000)
    faults = []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on(
        "request",
        lambda asked: asked.url.startswith(("file:", "http://127.0.0.1:")) or faults.append(asked.url),
    )
    yield context.new_page()
    context.close()
    assert not faults


def heard(page, act):
    """The first buffer that `act` plays."""
    page.evaluate("window.played.length = 0")
    act()
    page.wait_for_function("() => window.played.length")
    return page.evaluate("window.played[0]")


class App:
    def __init__(self, folder, *options, **popen):
        self.folder = folder
        self.process = subprocess.Popen(
            [*COMMAND, "app", folder, "--no-browser", *options],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **popen,
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        parts = urlsplit(self.address)
        self.port, self.token = parts.port, parse_qs(parts.query)["token"][0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        errors = self.process.communicate()[1]
        assert "Traceback" not in errors, errors

    def link(self, recording):
        return f"{self.address}#{quote(recording, safe='')}"

    def send(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read(), response.headers

    def path(self, route, /, **values):
        return f"/api/{route}?{urlencode(values | {'token': self.token})}"

    def get(self, route, /, status=200, **values):
        return self._answer(self.send("GET", self.path(route, **values)), status)

    def post(self, route, /, status=200, **values):
        return self._answer(self.send("POST", self.path(route), json.dumps(values)), status)

    def _answer(self, answer, status):
        assert answer[0] == status, answer[1]
        return json.loads(answer[1]) if answer[2]["content-type"] == "application/json" else answer[1]
