import json
from contextlib import suppress

import pytest
from helpers import grid, in_a_row, plain, read_by_praat
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from segmenter import SegmenterError, read_labels
from segmenter.io.textgrid_reader import parse_textgrid
from segmenter.io.textgrid_writer import textgrid_bytes

SAVERS = ["text file", "short text file", "binary file", "chronological text file"]


def saved_by_praat(path, saver):
    made = call("Create TextGrid", -0.5, 2, "phones tones", "tones")
    for time in (1e-7, 1 / 3):
        call(made, "Insert boundary", 1, time)
    call(made, "Set interval text", 1, 2, 'say "ʃ" ! 𝄞\nxmin = 3')
    call(made, "Insert point", 2, 0.7, "H*")
    call(made, f"Save as {saver}", str(path))
    return path


@pytest.mark.parametrize("saver", SAVERS)
def test_reads_what_praat_saves_and_praat_reads_our_copy(tmp_path, saver):
    original = saved_by_praat(tmp_path / "a.TextGrid", saver)
    read = read_labels(original)
    read.save(tmp_path / "b.TextGrid")
    assert plain(read) == read_by_praat(original) == read_by_praat(tmp_path / "b.TextGrid")


def test_the_awkward_collection(shared, tmp_path):
    for listing in (shared / "textgrids").rglob("expected.json"):
        for name, expected in json.loads(listing.read_text(encoding="utf-8")).items():
            if "truncated" in name:
                with pytest.raises(SegmenterError, match="truncated"):
                    read_labels(listing.parent / name)
                continue
            read = read_labels(listing.parent / name)
            wanted = [
                (t["name"], [(i[0], i[-2], i[-1]) for i in t.get("intervals") or t.get("points", [])])
                for t in expected["tiers"]
            ]
            assert (read.start, read.end, plain(read)) == (expected["xmin"], expected["xmax"], wanted), name
            read.save(tmp_path / "copy.TextGrid", overwrite=True)
            assert read_by_praat(tmp_path / "copy.TextGrid") == read_by_praat(listing.parent / name), name


@given(
    st.lists(
        st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\r"), min_size=1), min_size=1
    )
)
def test_any_labels_survive_a_round_trip(labels):
    made = grid(words=in_a_row(labels))
    assert parse_textgrid(b"".join(textgrid_bytes(made)), "x") == made


@pytest.mark.parametrize("saver", SAVERS)
def test_damage_gives_our_error_or_a_grid(tmp_path, saver):
    data = saved_by_praat(tmp_path / "a.TextGrid", saver).read_bytes()

    @given(st.integers(0, len(data)), st.integers(0, 30), st.binary(max_size=8))
    def check(at, cut, inserted):
        with suppress(SegmenterError):
            read = parse_textgrid(data[:at] + inserted + data[at + cut :], "x")
            assert all(i.start <= i.end for tier in read.tiers for i in tier.intervals)

    check()


def test_a_billion_intervals_are_refused():
    data = b"".join(textgrid_bytes(grid(a=[(0, 1, "x")])))
    with pytest.raises(SegmenterError, match="big.TextGrid: claims 1,000,000,000 intervals"):
        parse_textgrid(data.replace(b"intervals: size = 1", b"intervals: size = 1000000000"), "big.TextGrid")


def test_a_missing_or_doubled_tier_lists_those_found():
    made = grid(one=[(0, 1, "x")], two=[(0, 1, "y")])
    with pytest.raises(SegmenterError, match="'one', 'two'"):
        made.tier("three")
    with pytest.raises(SegmenterError, match="2 tiers are named 'one'"):
        type(made)(made.tiers * 2, 0, 1).tier("one")


def test_saving_never_replaces_unasked(tmp_path):
    (path := tmp_path / "a.TextGrid").write_text("mine")
    with pytest.raises(SegmenterError, match="already exists"):
        grid(a=[(0, 1, "x")]).save(path)
    assert path.read_text() == "mine"
