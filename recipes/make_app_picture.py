"""Draw docs/app.png: the example interview in the app, with one word typed wrongly. Needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import segmenter

ROOT = Path(__file__).parents[1]
TYPED = """Ann: Where did you grow up?
Bea: We had a small house beside the harbour, and a boat that my father kept."""

with tempfile.TemporaryDirectory() as scratch, sync_playwright() as driver:
    sound = shutil.copy(ROOT / "examples/walkthroughs/typed/talk.flac", Path(scratch, "interview.flac"))
    segmenter.align(sound, TYPED, ipa=True).save(sound.with_suffix(".TextGrid"))
    command = [sys.executable, "-m", "segmenter", "app", scratch, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 680}, device_scale_factor=1.25)
        page.goto(f"{server.stdout.readline().strip()}#interview.flac")
        page.wait_for_selector(".viewer[aria-busy=false]")
        page.keyboard.press("n")
        page.wait_for_timeout(4000)  # for the sound to end, and the tracks to come
        page.screenshot(path=ROOT / "docs/app.png")
        server.terminate()
