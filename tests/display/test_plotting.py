import pytest
from helpers import EXAMPLE, grid, run
from matplotlib.font_manager import findfont, get_font

from segmenter import SegmenterError, plot
from segmenter.io.pictures import save_picture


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


def test_a_label_is_whole_where_there_is_room():
    long = "we went down to the river and watched the boats go by"
    figure = plot(
        None, grid(5, speech=[(0, 1.2, long), (1.2, 1.25, "S T R EH1")], words=[(0, 0.5, "unquestionably")])
    )
    shown = [" ".join(text.get_text().split()) for axis in figure.axes for text in axis.texts]
    assert shown[0] == long and shown[-1] == "unquestionably"


def test_letters_get_a_font_that_has_them_or_a_message(tmp_path):
    figure = plot(None, grid(words=[(0, 1, "你好 한국 かな")]))
    warnings = save_picture(figure, tmp_path / "a.png")
    families = figure.axes[0].texts[0].get_family()
    is_drawn = all(
        any(ord(x) in get_font(findfont(name)).get_charmap() for name in families) for x in "你한か"
    )
    assert is_drawn != bool(warnings)
    assert (
        "no installed font has"
        in save_picture(plot(None, grid(words=[(0, 1, "\U0010fffd")])), tmp_path / "b.png")[0]
    )
