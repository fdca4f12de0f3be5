import os
import shutil
import subprocess
import sys

import pytest
from helpers import EXAMPLE, TEXT, WORDS, run

from segmenter import read_labels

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
