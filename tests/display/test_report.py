import shutil

import pytest
from helpers import EXAMPLE, WORDS, grid, run
from playwright.sync_api import sync_playwright

from segmenter import read_labels
from segmenter.display.report.page import write_page

HOSTILE = "</script><script>window.ran=1</script><img src=x onerror=window.ran=1> a"
SPY = """
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function () {
  window.played = [this.buffer.duration, Math.max(...this.buffer.getChannelData(0))];
  start.call(this);
};"""


@pytest.fixture
def page():
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=browser).new_page(offline=True)
        page.add_init_script(SPY)
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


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
    assert page.locator(".tier .deletion").inner_text() == "b"
    assert page.evaluate("document.querySelector('img').naturalWidth") > 0
    page.get_by_role("button", name=HOSTILE).first.click()
    seconds, peak = page.evaluate("window.played")
    assert seconds == pytest.approx(0.4, abs=0.001) and peak > 0.1
    assert page.evaluate("window.ran") is None


def test_the_batch_page(tmp_path, recordings, page):
    (recordings / "bad.wav").touch()
    run("segment", recordings, "-o", tmp_path / "out", "--html", tmp_path / "r.html", status=1)
    page.goto((tmp_path / "r.html").as_uri())
    assert "bad.wav: the file is empty" in page.inner_text("#problems")
    assert len(names(page)) == 3 and page.locator(".tier .doubtful").count() == 2


def test_ten_thousand_files_stay_small(tmp_path, page):
    content = {
        "title": "t", "summary": [], "problems": [], "doubts": [], "legend": [], "worst": [], "columns": ["File", "Error"],
        "histogram": {"title": "", "axis": "", "labels": [], "counts": []},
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
    doubts = [i for i in read_labels(tmp_path / "out/a.TextGrid").tier("doubts").intervals if i.label]
    page.goto((tmp_path / "r.html").as_uri())
    assert page.locator("#doubts tbody tr").count() == len(doubts) > 0
    assert doubts[0].label in page.inner_text("#doubts")
    page.get_by_role("button", name="Play").first.click()
    seconds, peak = page.evaluate("window.played")
    assert doubts[0].duration <= seconds < doubts[0].duration + 2 and peak > 0.1
