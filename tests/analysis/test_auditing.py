import json
import shutil
from dataclasses import replace

from helpers import EXAMPLE, grid, in_a_row, run

from segmenter import audit


def test_faults_of_structure_come_first(tmp_path):
    labels = ["K AE T", "S T", "B IY AH", "L K AE", "AY"]
    phones = in_a_row(" ".join(labels).split())
    edges = [0, 0.3, 0.5, 0.8, 1.1, 1.2]
    grid(syllables=list(zip(edges, edges[1:], labels, strict=False)), phones=phones).save(
        tmp_path / "a.TextGrid"
    )
    result = json.loads(run("audit", tmp_path, "--json").stdout)
    assert [(s["start"], s["problems"]) for s in result["syllables"][:4]] == [
        (0.3, ["no nucleus"]), (0.5, ["more than one nucleus"]), (0.8, ["breaks the grammar"]), (0, []),
    ]  # fmt: skip
    assert result["structures"] == dict.fromkeys(["CVC", "CC", "CVV", "CCV", "V"], 1)
    assert "20.00" in run("audit", tmp_path).stdout


def test_a_wrong_label_is_heard(tmp_path, aligned):
    spans = [(s.start, s.end, "M OW1 L" if s.label == "S IH1 K S" else s.label) for s in aligned.syllables]
    replace(grid(syllables=spans), end=aligned.end).save(tmp_path / "a.TextGrid")
    shutil.copy(EXAMPLE, tmp_path / "a.wav")
    worst, second, *_ = audit(tmp_path).syllables
    assert (worst.label, worst.problems, second.problems) == ("M OW1 L", ("fits the sound badly",), ())
