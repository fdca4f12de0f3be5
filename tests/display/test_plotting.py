import pytest
from helpers import EXAMPLE, grid, run

from segmenter import SegmenterError, plot


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_formats_and_labels_that_look_like_markup(tmp_path, suffix, mark):
    grid(2.0, syllables=[(0.1, 1, r"$\nope{$"), (1, 2, "<script>ʃ")]).save(tmp_path / "a.TextGrid")
    run("plot", EXAMPLE, tmp_path / "a.TextGrid", "-o", tmp_path / f"a.{suffix}")
    data = (tmp_path / f"a.{suffix}").read_bytes()
    assert data.startswith(mark) and b"Type3" not in data


def test_errors_are_marked_where_they_are():
    reference = grid(2.0, syllables=[(0.1, 0.5, "SH IY"), (0.5, 0.6, "AH")])
    found = grid(2.0, syllables=[(0.1, 0.6, "SH IY"), (1.0, 1.1, "AY")])
    *_, ours, theirs = plot(EXAMPLE, found, reference=reference, ipa=True).axes

    def spans(axis):
        return [(round(p.get_x(), 3), round(p.get_x() + p.get_width(), 3)) for p in axis.patches]

    assert spans(ours) == [(1.0, 1.1)] and spans(theirs) == [(0.5, 0.6), (0.5, 0.6)]
    assert ours.texts[0].get_text() == "ʃ i"


def test_a_segmentation_shows_itself(segmented):
    assert segmented._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(SegmenterError, match="choose a stretch"):
        plot(EXAMPLE, segmented, start=99)
