import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from helpers import EXAMPLE, TEXT, WORDS, grid, run

from segmenter import align, read_labels, segment

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("praat"), reason="needs the praat program, on Linux"
)


@pytest.fixture
def praat(tmp_path):
    home = tmp_path / 'it\'s a "home" é'
    home.mkdir()
    shutil.copy(EXAMPLE, home / "my take.wav")
    environment = os.environ | {"HOME": str(home)}
    run("praat-plugin", env=environment)

    def script(command):
        lines = ['Read from file: "my take.wav"', "Shift times by: 2", command, 'Save as text file: "out"']
        (home / "test.praat").write_text("\n".join(lines))
        done = subprocess.run(["praat", "--run", home / "test.praat"], env=environment, capture_output=True)
        assert not list(home.glob("segmenter-*"))
        return read_labels(home / "out") if done.returncode == 0 else done.stderr.decode(errors="replace")

    return script


def test_a_selected_sound_gets_its_textgrid(praat, segmented):
    result = praat('runScript: preferencesDirectory$ + "/plugin_segmenter/segment.praat"')
    assert [s.start - 2 for s in result.syllables] == pytest.approx([s.start for s in segmented.syllables])


def test_aligning_and_its_failure(praat):
    command = 'runScript: preferencesDirectory$ + "/plugin_segmenter/align.praat", "{}"'
    assert [word.label for word in praat(command.format(TEXT)).words] == WORDS
    assert "the transcript does not fit" in praat(command.format("no"))


def test_the_options_and_a_selected_textgrid(praat):
    script = 'runScript: preferencesDirectory$ + "/plugin_segmenter/{}.praat", "en-GB", "yes", "{}"'
    assert praat(script.format("segment_with", "each")).tier("phones-1").intervals[1].label == "l"
    make = f'sound = selected ()\nTo TextGrid: "speech", ""\nSet interval text: 1, 1, "{TEXT}"\nplusObject: sound\n'
    result = praat(make + script.format("align_grid", "mix"))
    assert [word.label for word in result.words] == WORDS and result.has_tier("speech") and result.start == 2


def test_the_menu_item_is_there(praat):
    """Praat refuses to press a plug-in's button from a script, but in other words than for a missing one."""
    assert "calls another script" in praat('To TextGrid (segmenter): "en", "no", "mix"')
    assert "not available" in praat("To TextGrid (nothing)")


def test_the_forms_take_a_model(praat):
    script = (
        'runScript: preferencesDirectory$ + "/plugin_segmenter/segment_form.praat", "en", "no", "mix", "{}"'
    )
    wanted = segment(EXAMPLE, model="en-gmm").phones
    assert [phone.label for phone in praat(script.format("en-gmm")).phones] == [p.label for p in wanted]
    assert "segmenter failed" in praat(script.format("no such model"))


@pytest.fixture
def editor(tmp_path):
    """Runs a plug-in script in the TextGrid editor of a Praat with windows. Gives the grid and the selection."""
    if not shutil.which("xvfb-run"):
        pytest.skip("needs Xvfb")
    environment = os.environ | {"HOME": str(tmp_path)}
    run("praat-plugin", env=environment)
    shutil.copy(EXAMPLE, tmp_path / "a.wav")

    def script(grid, selection, name, arguments=""):
        grid.save(tmp_path / "a.TextGrid", overwrite=True)
        (tmp_path / "test.praat").write_text(f"""
            sound = Read from file: "a.wav"
            grid = Read from file: "a.TextGrid"
            plusObject: sound
            View & Edit
            editor: grid
            Select: {selection[0]}, {selection[1]}
            runScript: preferencesDirectory$ + "/plugin_segmenter/{name}.praat"{arguments}
            selection_start = Get start of selection
            selection_end = Get end of selection
            endeditor
            writeFile: "selection", selection_start, " ", selection_end
            selectObject: grid
            Save as text file: "out"
            Quit
        """)
        command = ["xvfb-run", "-a", "timeout", "60", "praat", "--new-send", tmp_path / "test.praat"]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        return read_labels(tmp_path / "out"), list(map(float, (tmp_path / "selection").read_text().split()))

    return script


def test_the_editor_goes_to_the_next_doubt(editor):
    doubted = grid(3.0, words=[(0.1, 0.2, "a")], doubts=[(0.5, 0.7, "overlap"), (1.5, 1.9, "overlap")])
    assert editor(doubted, (0, 0), "next_doubt")[1] == [0.5, 0.7]
    assert editor(doubted, (0.5, 0.7), "next_doubt")[1] == [1.5, 1.9]


def test_the_editor_realigns_its_selection(editor, aligned):
    word = aligned.words[3]
    wrong = align(EXAMPLE, " ".join([*WORDS[:3], "cheese", *WORDS[4:]]), partial=True)
    words = wrong.tier("words")
    corrected = [replace(i, label=word.label) if i.label == "cheese" else i for i in words.intervals]
    edited = replace(wrong, tiers=(replace(words, intervals=tuple(corrected)), *wrong.tiers[1:]))
    start, end = edited.words[2].start, edited.words[4].end
    result, _ = editor(edited, (start, end), "realign", ', "en", "default"')
    assert [phone.label for phone in result.phones] == [phone.label for phone in aligned.phones]
    for before, after in zip(edited.phones[:3], result.phones, strict=False):
        assert (after.start, after.end) == pytest.approx((before.start, before.end))
