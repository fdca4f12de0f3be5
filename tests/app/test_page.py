"""What a user does in the browser, judged by the files and by what reaches the loudspeaker."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import parselmouth
import pympi
import pytest
import soundfile
from browsing import App, heard
from helpers import EXAMPLE, SYLLABLE_COUNT, TEXT, WORDS, grid, read_by_praat, run, samples
from playwright.sync_api import expect

import segmenter
from segmenter import Doubt, read_labels
from segmenter.records import with_doubts

expect.set_options(timeout=60_000)
BENCH = "(await import('/app/page/main.js')).shown.bench"


def opened(app, page, name="in/a.wav"):
    page.goto(app.link(name))
    page.wait_for_selector(".viewer[aria-busy=false]")


def of_bench(page, expression):
    return page.evaluate(f"async () => {{ const bench = {BENCH}; return {expression}; }}")


def point(page, tier, time):
    """On the screen. With no tier, in the waveform."""
    row = (
        f"bench.viewer.layout.rows.find((row) => row.tier.name === {tier!r})"
        if tier
        else "bench.viewer.layout.wave"
    )
    x, y = of_bench(page, f"[bench.viewer.xOf({time}), {row}.top + 12]")
    box = page.locator(".viewer").bounding_box()
    return box["x"] + x, box["y"] + y


def click(page, tier, interval):
    page.mouse.click(*point(page, tier, (interval.start + interval.end) / 2))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def saved(page, app):
    of_bench(page, "bench.labels.inTurn(() => 0)")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    return read_labels(app.folder / "out/a.TextGrid")


def typed(page, key, text):
    press(page, key)
    page.locator("dialog input").first.fill(text)
    press(page, "Enter")
    expect(page.locator("dialog")).to_have_count(0)


def labels(intervals):
    return [interval.label for interval in intervals]


def test_an_empty_folder_offers_the_example(tmp_path, page):
    with App(tmp_path / "new") as app:
        page.goto(app.address)
        page.get_by_role("button", name="Try the example").click()
        expect(page.locator("dialog")).to_contain_text(TEXT)
        page.get_by_role("button", name="Start").click()
        expect(page.locator("#lines")).to_contain_text(WORDS[3])
    assert len(read_labels(tmp_path / "new/example.TextGrid").syllables) == SYLLABLE_COUNT


def test_dropping_a_recording_and_typing_its_transcript(tmp_path, page):
    with App(tmp_path) as app:
        page.goto(app.address)
        page.wait_for_selector(".welcome")
        drop = "(bytes) => { const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File([new Uint8Array(bytes)], 'Zoë #1.wav')); document.dispatchEvent(new DragEvent('drop', { dataTransfer })); }"
        page.evaluate(drop, list(EXAMPLE.read_bytes()))
        page.get_by_role("button", name="Type one").click()
        page.get_by_role("textbox", name="Transcript").fill(
            f"Ann: {' '.join(WORDS[:4])}\nBob: {' '.join(WORDS[4:])}"
        )
        page.get_by_role("button", name="See how it is read").click()
        expect(page.locator("dialog")).to_contain_text("2 speakers: Ann, Bob")
        page.get_by_role("button", name="Start").click()
        page.wait_for_selector(".viewer")
    assert (tmp_path / "Zoë #1.wav").read_bytes() == EXAMPLE.read_bytes()
    assert labels(read_labels(tmp_path / "Zoë #1.TextGrid").by_speaker()["Ann"].words) == WORDS[:4]


def test_work_can_be_cancelled_and_a_bad_file_is_explained(tmp_path, page):
    soundfile.write(tmp_path / "long.wav", np.tile(samples(), 1000), 16000)
    (tmp_path / "notes.wav").write_text("not sound at all")
    with App(tmp_path) as app:
        page.goto(app.address)
        page.get_by_role("button", name="Process 2 recordings").click()
        page.get_by_role("button", name="Start").click()
        expect(page.locator("progress")).to_be_visible()
        page.get_by_role("button", name="Cancel long.wav").click()
        expect(page.locator("tbody")).to_contain_text("The work was cancelled")
        expect(page.locator(".problem")).to_contain_text("Failed: notes.wav: ")
    assert not list(tmp_path.glob("*.TextGrid"))


def test_a_missing_extra_is_explained(app, page):
    listing = app.get("recordings") | {"missing": {"precise": "run `pip install this`"}}
    page.route("**/api/recordings?*", lambda route: route.fulfill(json=listing))
    page.goto(app.address)
    page.get_by_role("button", name="Process again").click()
    page.get_by_role("combobox", name="Model").select_option("precise")
    expect(page.locator("dialog")).to_contain_text("pip install this")


def test_the_list_keeps_track_of_five_thousand(app, page, aligned):
    with_doubts(aligned, [Doubt(0.5, 1, "a poor fit")]).save(app.folder / "out/a.TextGrid", overwrite=True)
    for number in range(5000):
        (app.folder / f"in/take {number}.wav").hardlink_to(app.folder / "in/a.wav")
    page.goto(app.address)
    expect(page.locator("tbody tr").first.locator("td")).to_have_text(
        ["in/a.wav", "0:04", "one", "1", "Not checked yet", "Process again…"]
    )
    assert page.locator("tbody tr").count() == 50
    page.get_by_role("link", name="in/a.wav").click()
    page.get_by_role("checkbox", name="Checked").check()
    page.get_by_role("link", name="Recordings").click()
    page.get_by_role("combobox", name="Show").select_option("Checked")
    expect(page.locator("tbody tr")).to_have_text([re.compile("in/a.wav.*✓ Checked")])


def test_what_is_heard_is_what_is_selected(app, page, aligned):
    opened(app, page)
    syllable = aligned.syllables[4]
    sound = heard(page, lambda: click(page, "syllables", syllable))
    np.testing.assert_allclose(
        sound["samples"], samples()[round(16000 * syllable.start) : round(16000 * syllable.end)], atol=1e-4
    )
    word = aligned.words[2]
    plain = heard(page, page.locator("#lines .word").nth(2).click)
    assert len(plain["samples"]) == round(16000 * word.end) - round(16000 * word.start)
    slow = heard(page, lambda: press(page, "Escape", "h", "l", "Tab"))
    assert len(slow["samples"]) == 2 * len(plain["samples"])
    pitches = [
        parselmouth.praat.call(
            parselmouth.Sound(np.array(s["samples"]), 16000).to_pitch(), "Get quantile", 0, 0, 0.5, "Hertz"
        )
        for s in (plain, slow)
    ]
    assert pitches[1] == pytest.approx(pitches[0], rel=0.05)
    page.wait_for_function("() => window.played.length >= 2")  # it loops


@pytest.mark.parametrize("name", ["a.mp3", "a.opus", "a.m4a", "a.flac"])
def test_every_format_is_heard_in_step_with_its_labels(app, page, aligned, name):
    if not shutil.which("ffmpeg"):
        pytest.skip("ffmpeg is not installed")
    subprocess.run(
        ["ffmpeg", "-v", "error", "-i", EXAMPLE, "-ar", "48000", "-ac", "2", app.folder / "in" / name],
        check=True,
    )
    (app.folder / "in/a.wav").unlink()
    opened(app, page, f"in/{name}")
    word = aligned.words[3]
    sound = heard(page, lambda: click(page, "words", word))
    # Times in an MP3 are Praat's, which keeps the encoder's silence.
    whole = (
        parselmouth.Sound(str(app.folder / "in" / name)).resample(16000).values[0]
        if name == "a.mp3"
        else samples()
    )
    wanted = np.interp(
        word.start + np.arange(len(sound["samples"])) / sound["rate"],
        np.arange(len(whole)) / 16000,
        whole,
    )
    assert (
        len(wanted) / sound["rate"] == pytest.approx(word.duration, abs=1e-4)
        and np.corrcoef(wanted, sound["samples"])[0, 1] > 0.9
    )


def test_the_spectrogram_is_praats(app, page):
    opened(app, page)
    script = "async (sound) => { const { levels, rows } = (await import('/display/viewer/spectrogram.js')).levelsOf(new Float32Array(sound), 16000, 0, 200); return [[...levels], rows]; }"
    levels, rows = page.evaluate(script, samples()[8000:24000].tolist())
    ours = np.reshape(levels, (rows, 200))[::-1, 5:-5]
    sound = parselmouth.Sound(samples()[8000:24000].astype(float), 16000)
    sound.pre_emphasize()
    praats = sound.to_spectrogram(0.005, 5500, 0.001)
    theirs = 10 * np.log10(
        [
            [
                praats.get_power_at((column + 0.5) / 200, max(20, row * 16000 / 512))
                for column in range(5, 195)
            ]
            for row in range(rows - 1)
        ]
    )
    shown = theirs > theirs.max() - 50
    assert np.corrcoef(ours[:-1][shown], theirs[shown])[0, 1] > 0.97


def test_looking_around(app, page, aligned):
    opened(app, page)
    page.wait_for_timeout(200)
    whole = of_bench(page, "bench.viewer.whole.end")
    press(page, "Control+i")
    assert of_bench(page, "bench.viewer.view.end - bench.viewer.view.start") == pytest.approx(whole / 2)
    before = of_bench(page, "bench.viewer.view.start")
    page.mouse.move(*point(page, None, whole / 2))
    page.mouse.wheel(0, 200)
    page.wait_for_timeout(300)
    assert of_bench(page, "bench.viewer.view.start") > before
    press(page, "/")
    page.keyboard.type(" ".join(WORDS[-2:]).upper())
    press(page, "Enter")
    expect(page.locator("#selection")).to_contain_text(" · ".join(WORDS[-2:]))
    press(page, "Escape", "?")
    expect(page.get_by_role("dialog", name="Keys")).to_contain_text("Alt+Backspace")
    tracks = app.get("tracks", recording="in/a.wav", start=0, end=3)
    praats = parselmouth.Sound(str(EXAMPLE)).to_pitch().selected_array["frequency"]
    assert (
        np.median([hertz for _, hertz in tracks["pitch"] if hertz])
        == pytest.approx(np.median(praats[praats > 0]), rel=0.05)
        and tracks["formants"]
    )


def test_dragging_and_nudging_a_boundary_and_undoing_it(app, page, aligned):
    original = (app.folder / "out/a.TextGrid").read_bytes()
    opened(app, page)
    edge = aligned.words[1].end
    page.mouse.move(*point(page, "words", edge))
    page.mouse.down()
    page.mouse.move(*point(page, "words", edge - 0.02), steps=4)
    page.mouse.up()
    dragged = saved(page, app).words[1].end
    assert dragged == pytest.approx(edge - 0.02, abs=0.004)
    press(page, ",", ",", ">")
    now = saved(page, app)
    assert now.words[1].end == pytest.approx(dragged - 0.009) and all(
        now.words[1].end in [i.end for i in tier] for tier in (now.syllables, now.phones)
    )
    assert read_by_praat(app.folder / "out/a.TextGrid")
    page.reload()
    page.wait_for_selector(".viewer[aria-busy=false]")
    press(page, *["Control+z"] * 4)
    saved(page, app)
    assert (app.folder / "out/a.TextGrid").read_bytes() == original
    press(page, *["Control+y"] * 4)
    assert saved(page, app) == now


def test_merging_splitting_relabelling_and_deleting(app, page, aligned):
    opened(app, page)
    click(page, "syllables", aligned.syllables[0])
    press(page, "m")
    assert labels(saved(page, app).syllables)[0] == " ".join(labels(aligned.syllables[:2]))
    page.mouse.click(*point(page, None, aligned.syllables[0].end))
    press(page, "Enter")
    assert saved(page, app).syllables == aligned.syllables
    press(page, "ArrowDown", "e")
    page.wait_for_selector("dialog")
    press(page, "s", "ArrowDown")
    page.get_by_role("button", name="ʷ").click()
    press(page, "Enter")
    expect(page.locator("dialog")).to_have_count(0)
    now = saved(page, app)
    assert now.phones[0].label == "ʃʷ" and now.syllables[0].label.startswith("ʃʷ ")
    click(page, "syllables", aligned.syllables[-1])
    press(page, "Delete")
    assert len(saved(page, app).syllables) == SYLLABLE_COUNT - 1
    typed(page, "e", "a b")
    assert labels(saved(page, app).phones[-2:]) == ["a", "b"]


def test_retyping_words_and_changing_speakers(app, page, aligned):
    segmenter.align(EXAMPLE, " ".join([*WORDS[:2], "zoo", *WORDS[4:]]), literal=True, partial=True).save(
        app.folder / "out/a.TextGrid", overwrite=True
    )
    opened(app, page)
    before = read_labels(app.folder / "out/a.TextGrid")
    click(page, "words", before.words[1])
    page.keyboard.down("Shift")
    click(page, "words", next(word for word in before.words if word.label == WORDS[4]))
    page.keyboard.up("Shift")
    typed(page, "t", " ".join(WORDS[1:5]))
    now = saved(page, app)
    assert labels(now.words) == WORDS and len(now.syllables) == SYLLABLE_COUNT
    assert (
        now.words[3].start == pytest.approx(aligned.words[3].start, abs=0.03)
        and now.words[5:] == before.words[-len(WORDS[5:]) :]
    )
    typed(page, "r", "Ann")
    click(page, "Ann - words", now.words[-1])
    typed(page, "g", "<img src=x onerror=window.ran=1>")
    voices = saved(page, app).by_speaker()
    assert {name: labels(voice.words) for name, voice in voices.items()} == {
        "Ann": WORDS[:-1],
        "<img src=x onerror=window.ran=1>": WORDS[-1:],
    }
    expect(page.locator("#lines")).to_contain_text("<img src=x")
    assert not page.locator("#lines img").count()


def test_the_doubts_by_keyboard_alone(app, page, aligned):
    doubts = [Doubt(0.4, 0.5, "a poor fit"), Doubt(1, 2, "a wrong word"), Doubt(2.5, 3, "overlap")]
    with_doubts(aligned, doubts).save(app.folder / "out/a.TextGrid", overwrite=True)
    opened(app, page)
    for cause in ("a wrong word", "overlap"):
        press(page, "n")
        expect(page.locator("#doubt")).to_contain_text(cause)
    press(page, "a")
    expect(page.locator("#doubt")).to_contain_text("a poor fit")
    assert [doubt.cause for doubt in saved(page, app).doubts] == ["a poor fit", "a wrong word"]
    press(page, "a", "a")
    assert not saved(page, app).doubts
    expect(page.locator("#doubts h2")).to_have_text("No doubts left")


def test_a_spot_check(app, page, aligned):
    opened(app, page)
    page.get_by_role("button", name="Spot check").click()
    sound = heard(page, page.get_by_role("button", name="Draw a sample").click)
    assert any(
        abs(syllable.duration - len(sound["samples"]) / 16000) < 1e-4 for syllable in aligned.syllables
    )
    press(page, "w", "w", "w", "Backspace", "r")
    expect(page.locator("#spot-check")).to_contain_text("2 of 3 are wrong")
    page.reload()
    page.get_by_role("button", name="Spot check").click()
    expect(page.locator("#spot-check")).to_contain_text("Syllable 4 of 14")
    press(page, *"r" * 11)
    # Wilson's interval for 2 of 14, by hand: (0.1429 + 0.1372 ± 0.2290) / 1.2744.
    expect(page.get_by_role("textbox", name="For a methods section")).to_have_value(
        re.compile(r"14\.3 % .*4\.0 to 39\.9 %")
    )


def test_results_follow_the_edits_and_can_be_taken_away(app, page, aligned):
    def downloaded(name):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        return download.value.path()

    opened(app, page)
    click(page, "syllables", aligned.syllables[0])
    page.get_by_role("button", name="Results").click()
    expect(page.locator(".figures dd").first).to_have_text("14")
    page.get_by_role("button", name="Correct").click()
    press(page, "m")
    page.get_by_role("button", name="Results").click()
    expect(page.locator(".figures dd").first).to_have_text("13")
    [row] = csv.DictReader(downloaded("Speakers").read_text(encoding="utf-8").splitlines())
    [by_command] = csv.DictReader(
        run("measure", app.folder / "out", "--audio", app.folder / "in", "--acoustics").stdout.splitlines()
    )
    assert row | {"file": ""} == by_command | {"file": ""}
    sound = heard(page, lambda: page.locator(".grouped .point").first.dispatch_event("click"))
    assert any(abs(phone.duration - len(sound["samples"]) / 16000) < 1e-3 for phone in aligned.phones)
    page.get_by_role("button", name="Download…").click()
    assert downloaded("TextGrid").read_bytes() == (app.folder / "out/a.TextGrid").read_bytes()
    assert len(pympi.Eaf(str(downloaded("ELAN"))).get_annotation_data_for_tier("syllables")) == 13


def test_a_second_tab_cannot_overwrite_the_first(app, page, aligned):
    other = page.context.new_page()
    other.add_init_script(
        "window.setInterval = () => 0; window.addEventListener('focus', (event) => event.stopImmediatePropagation());"
    )
    for tab in (other, page):
        opened(app, tab)
        click(tab, "syllables", aligned.syllables[0])
    press(page, "m")
    first = saved(page, app)
    press(other, "Delete")
    expect(other.get_by_role("alert")).to_contain_text("Not saved: a.TextGrid was changed")
    assert read_labels(app.folder / "out/a.TextGrid") == first


def test_praats_changes_appear_and_its_tiers_stay(app, page, aligned):
    opened(app, page)
    mine = grid(aligned.end, **{"my notes": [(0.3, aligned.syllables[0].end, "creak")]}).tiers[0]
    replace(aligned, tiers=(mine, *aligned.tiers)).save(app.folder / "out/a.TextGrid", overwrite=True)
    expect(page.locator("#notices")).to_contain_text("changed by another program")
    click(page, "syllables", aligned.syllables[0])
    press(page, "]", ".")
    now = saved(page, app)
    assert now.tier("my notes") == mine and now.syllables[0].end == pytest.approx(
        aligned.syllables[0].end + 0.005
    )
    page.get_by_role("link", name="Recordings").click()
    page.get_by_role("button", name="Process again").click()
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("dialog", name="Replace corrected labels?")).to_be_visible()
    assert read_labels(app.folder / "out/a.TextGrid") == now
    page.get_by_role("button", name="Replace them").click()
    expect(page.locator("tbody")).to_contain_text("The earlier labels are kept as")
    assert read_labels(app.folder / "out/a.TextGrid").tier("my notes") == mine
    assert now in map(read_labels, (app.folder / "out/.segmenter/kept").iterdir())


def test_a_killed_server_loses_nothing_and_the_page_says_so(app, page, aligned):
    opened(app, page)
    click(page, "syllables", aligned.syllables[0])
    press(page, "m")
    shown = saved(page, app)
    app.process.kill()
    app.process.wait()
    press(page, "m")
    expect(page.locator("#saved")).to_have_text("✕ Not saved")
    assert read_labels(app.folder / "out/a.TextGrid") == shown != aligned
