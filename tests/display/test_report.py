import csv
import shutil

import numpy as np
import pytest
import soundfile
from browsing import chromium, heard, watched_page
from helpers import EXAMPLE, WORDS, grid, run

from segmenter import read_labels
from segmenter.display.report.page import write_page

HOSTILE = "</script><script>window.ran=1</script><img src=x onerror=window.ran=1> a"


@pytest.fixture
def page():
    with chromium() as browser, watched_page(browser, offline=True) as page:
        yield page


def seconds_and_peak(sound):
    return len(sound["samples"]) / sound["rate"], max(sound["samples"])


def names(page):
    return page.locator("#files td:first-child").all_inner_texts()


def test_the_score_page(tmp_path, page):
    reference = grid(2.0, syllables=[(0.2, 0.6, HOSTILE), (0.6, 0.9, "b")])
    for name, found in (("good", reference), ("poor", grid(2.0, syllables=[(0.2, 0.9, "ab")]))):
        reference.save(tmp_path / f"ref/{name}.TextGrid")
        found.save(tmp_path / f"hyp/{name}.TextGrid")
        shutil.copy(EXAMPLE, tmp_path / f"ref/{name}.wav")
    run("score", tmp_path / "ref", tmp_path / "hyp", "--html", tmp_path / "r.html")
    page.goto((tmp_path / "r.html").as_uri())
    assert names(page) == ["poor", "good"] and "75.0 % of 4 syllables were found" in page.inner_text("body")
    page.get_by_role("button", name="Token error rate").click()
    assert names(page) == ["good", "poor"]
    assert page.locator(".excerpt .deletion").inner_text() == "deletion: b"
    viewer = page.locator(".viewer[aria-busy=false]").first
    box = viewer.bounding_box()
    place = {"x": 118 + (box["width"] - 118) * 0.2, "y": box["height"] - 10}  # 0.4 s, in the reference
    seconds, peak = seconds_and_peak(heard(page, lambda: viewer.click(position=place)))
    assert seconds == pytest.approx(0.4, abs=0.001) and peak > 0.1
    assert page.evaluate("window.ran") is None


def test_the_batch_page(tmp_path, recordings, page):
    (recordings / "bad.wav").touch()
    run("segment", recordings, "-o", tmp_path / "out", "--html", tmp_path / "r.html", status=1)
    page.goto((tmp_path / "r.html").as_uri())
    assert "bad.wav: the file is empty" in page.inner_text("#problems")
    assert len(names(page)) == 3 and page.locator(".excerpt .doubtful").count() == 2


def test_ten_thousand_files_stay_small(tmp_path, page):
    content = {
        "title": "t", "problems": [], "columns": ["File", "Error"],
                "files": [[f"file {n}", -n] for n in range(10_000)],
    }  # fmt: skip
    write_page(tmp_path / "r.html", content)
    page.goto((tmp_path / "r.html").as_uri())
    page.get_by_role("button", name="Error").click()
    assert names(page)[0] == "file 9999" and len(names(page)) == 20
    assert (tmp_path / "r.html").stat().st_size < 300_000


def test_a_users_file_is_not_taken_for_an_old_report(tmp_path):
    (tmp_path / "mine.html").write_text("mine")
    done = run("segment", EXAMPLE, "-o", tmp_path, "--html", tmp_path / "mine.html", status=1)
    assert "already exists" in done.stderr and (tmp_path / "mine.html").read_text() == "mine"


def test_every_doubt_is_listed_and_plays(tmp_path, page):
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    (tmp_path / "a.txt").write_text(" ".join(WORDS[:-3]))
    run("align", tmp_path / "a.wav", "-o", tmp_path / "out", "--html", tmp_path / "r.html")
    doubts = sorted(read_labels(tmp_path / "out/a.TextGrid").doubts, key=lambda doubt: doubt.rank)
    page.goto((tmp_path / "r.html").as_uri())
    assert page.locator("#doubts li").count() == len(doubts) > 0
    worst = page.locator("#doubts li").first
    assert (
        str(doubts[0]).partition(": ")[2] in worst.inner_text()
        and " ".join(WORDS[-5:-3]) in worst.inner_text()
    )
    seconds, peak = seconds_and_peak(heard(page, worst.get_by_role("button", name="See and hear").click))
    assert 0 <= seconds - (doubts[0].end - doubts[0].start) < 2 and peak > 0.1
    assert not page.locator("#problems").count()  # a doubt is told once


def test_the_page_of_measures_has_the_tables_figures_with_their_sound(tmp_path, recordings, page):
    (recordings / "a.txt").write_text(f"{' '.join(WORDS)}")
    (recordings / "bad.wav").touch()
    table = run("measure", recordings, "--acoustics", "--html", tmp_path / "r.html", status=1).stdout
    rows = list(csv.DictReader(table.splitlines()))
    page.goto((tmp_path / "r.html").as_uri())
    assert len(names(page)) == page.locator(".speaker").count() == 2 and "bad.wav" in page.inner_text(
        "#problems"
    )
    tempo = page.locator(".group").first
    assert (
        f"{float(rows[0]['articulation_rate']):.2f} syllables/s" in tempo.inner_text()
        and tempo.locator("svg .point").count()
    )
    assert f"{float(rows[0]['f0']):.0f} Hz" in page.inner_text(
        ".speaker"
    ) and "not been validated" in page.inner_text("#method")
    seconds, peak = seconds_and_peak(heard(page, tempo.get_by_role("button", name="Play").click))
    assert seconds > 1 and peak > 0.1
    assert page.pdf().startswith(b"%PDF")


def test_the_page_of_a_sustained_vowel(tmp_path, page):
    times = np.arange(3 * 16000) / 16000
    voice = sum(np.sin(2 * np.pi * 140 * n * times) / n for n in range(1, 20))
    soundfile.write(
        tmp_path / "ah.wav",
        np.pad(0.2 * voice, 8000) + np.random.default_rng(0).normal(0, 1e-3, 64000),
        16000,
    )
    run("measure", tmp_path / "ah.wav", "--task", "vowel", "--html", tmp_path / "r.html")
    page.goto((tmp_path / "r.html").as_uri())
    text = page.inner_text(".speaker")
    assert (
        "3.0 s" in text and "140.0 Hz" in text and "Jitter" in text and page.locator(".excerpt").count() == 2
    )
