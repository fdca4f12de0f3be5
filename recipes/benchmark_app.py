"""The app in Chromium, on an hour and on ten hours of real calls, beside Praat reading the same files.

Needs Chromium, Praat, 3 GB of disk and an idle machine.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from common import RATE, print_table, watched  # isort: skip

import numpy as np
import psutil
import soundfile
from playwright.sync_api import Page, sync_playwright

import segmenter
from segmenter.decoding.own_tiers import shifted
from segmenter.io.audio.recording import Recording
from segmenter.records import Segmentation, filled_tier

REPEATS = 20
_TIMED = """async () => {
  const { bench } = (await import("/app/page/main.js")).shown;
  const frame = () => new Promise(requestAnimationFrame);
  const press = (key, ctrlKey = false) =>
    bench.viewer.element.dispatchEvent(new KeyboardEvent("keydown", { key, ctrlKey, bubbles: true }));
  const drawn = async () => { do await frame(); while (bench.viewer.element.ariaBusy === "true"); };
  const syllables = bench.labels.tierOf("Caller", "syllables");
  const words = bench.labels.tierOf("Caller", "words").items.filter((word) => /^[a-z]/.test(word[2]));
  const at = Math.floor(Math.random() * (words.length - 200));
  const first = words.findIndex((word, n) => n >= at && words[n + 9][1] - word[0] < 6);
  const span = { start: words[first][0], end: words[first + 9][1] };
  PREPARE;
  await drawn();
  const began = performance.now();
  ACT;
  return (performance.now() - began) / 1000;
}"""
_RETYPE = """await bench.labels.save({ action: "retype", speaker: "Caller", ...span,
  text: words.slice(first, first + 10).map((word) => word[2]).join(" ") })"""
_ACTIONS = {
    "Jump to anywhere": ("", "bench.viewer.show(span.start, span.start + 4); await drawn()"),
    "Scroll": ("", 'press("PageDown"); await drawn()'),
    "Zoom out to 16 s": ("bench.viewer.show(span.start, span.start + 8)", 'press("-"); await drawn()'),
    "Zoom out to all": ("bench.viewer.show(span.start, span.end)", 'press("a", true); await drawn()'),
    "Nudge and save": (
        'bench.goTo(span, syllables); press("["); await bench.labels.inTurn(() => 0)',
        'press("."); await bench.labels.inTurn(() => 0)',
    ),
    "Realign ten words and save": ("", _RETYPE),
}


def write_calls(calls: list[Path], folder: Path, hours: float) -> None:
    """The calls, each aligned by itself, over and over."""
    parts = [(Recording(path).read(RATE), segmenter.align(path)) for path in calls]
    by_name: dict[str, list] = {}
    with soundfile.SoundFile(folder / "calls.wav", "w", RATE, 1) as sound:
        while sound.frames < 3600 * hours * RATE:
            samples, grid = parts[0]
            for tier in shifted(grid, sound.frames / RATE).tiers:
                by_name.setdefault(tier.name, []).extend(
                    replace(i, label=str(i.label)) for i in tier.intervals
                )
            sound.write(np.pad(samples, (0, RATE // 2)))
            parts = [*parts[1:], parts[0]]
        end = sound.frames / RATE
    tiers = tuple(filled_tier(name, intervals, 0, end) for name, intervals in by_name.items())
    Segmentation(tiers, 0, end).save(folder / "calls.TextGrid", overwrite=True)


def seconds_of(act: Callable[[], Any]) -> float:
    began = time.perf_counter()
    act()
    return time.perf_counter() - began


def opened(page: Page, address: str) -> None:
    page.goto(f"{address}#calls.wav")
    page.wait_for_selector(".viewer[aria-busy=false]", timeout=120_000)


def megabytes(processes: list[psutil.Process]) -> float:
    return max(process.memory_info().rss for process in processes) / 1e6


def figures(folder: Path) -> list[list[Any]]:
    command = [sys.executable, "-m", "segmenter", "app", folder, "--no-browser"]
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            address = server.stdout.readline().strip()
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            rows: list[list[Any]] = [["Open (s)", seconds_of(partial(opened, page, address)), None]]
            for name, (prepare, act) in _ACTIONS.items():
                script = _TIMED.replace("PREPARE", prepare).replace("ACT", act)
                times = [page.evaluate(script) for _ in range(REPEATS)]
                rows.append([f"{name} (s)", median(times), max(times)])
            pages = [p for p in psutil.Process().children(True) if "--type=renderer" in " ".join(p.cmdline())]
            return [*rows, ["Server (MB)", megabytes([server]), None], ["Page (MB)", megabytes(pages), None]]
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 10])
    args = parser.parse_args()
    calls = sorted((args.data / "dev/conversations/audio").glob("*.opus"))[:3]
    for hours in args.hours:
        with tempfile.TemporaryDirectory() as scratch:
            write_calls(calls, folder := Path(scratch), hours)
            script = folder / "open.praat"
            script.write_text('Open long sound file: "calls.wav"\nRead from file: "calls.TextGrid"\n')
            praat = ["Praat reads both files (s)", watched("--run", script, program=["praat"])[0], None]
            print_table(
                f"{hours:g} h, two speakers", ["What", "Median", "Slowest"], [*figures(folder), praat], 3
            )


if __name__ == "__main__":
    main()
