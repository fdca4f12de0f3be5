import sys

import av
import numpy as np
import pytest
import soundfile
import soxr
from helpers import EXAMPLE, RATE, agreement, read_by_praat, samples

from segmenter import SegmenterError, segment

FORMATS = [
    *(("wav", "WAV", subtype, RATE) for subtype in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
    ("wav", "WAV", "ULAW", 8000), ("wav", "WAVEX", "PCM_16", 44100), ("wav", "RF64", "PCM_16", 192000),
    ("flac", "FLAC", "PCM_16", 22050), ("mp3", "MP3", "MPEG_LAYER_III", 44100),
    ("ogg", "OGG", "VORBIS", RATE), ("opus", "OGG", "OPUS", 48000),
    ("aiff", "AIFF", "PCM_16", RATE), ("WAV", "NIST", "PCM_16", RATE),
]  # fmt: skip


def written(folder, suffix, container, subtype, rate):
    path = folder / f"dé jà.{suffix}"
    soundfile.write(path, soxr.resample(samples(), RATE, rate), rate, subtype, format=container)
    return path


@pytest.mark.parametrize(
    "kind", [kind for kind in FORMATS if kind[0] != "mp3"], ids=str
)  # see test_timelines
def test_formats_and_rates_give_the_same_syllables(tmp_path, segmented, kind):
    result = segment(written(tmp_path, *kind))
    assert result.end == pytest.approx(segmented.end, abs=0.01)
    assert agreement(result.syllables, segmented.syllables, 0.03) > 0.72


@pytest.mark.parametrize("kind", FORMATS[4:], ids=str)
def test_a_truncated_file_is_refused(tmp_path, kind):
    path = written(tmp_path, *kind)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(SegmenterError, match="jà.*truncated"):
        segment(path)


@pytest.mark.parametrize("length", [0, 1000, 0xFFFFFFFF])
def test_a_wrong_length_in_the_header_loses_nothing(tmp_path, segmented, length):
    data = bytearray(EXAMPLE.read_bytes())
    at = data.index(b"data") + 4
    data[at : at + 4] = data[4:8] = length.to_bytes(4, "little")
    (tmp_path / "a.wav").write_bytes(data)
    assert segment(tmp_path / "a.wav") == segmented


def test_m4a_with_and_without_pyav(tmp_path, segmented, monkeypatch):
    with av.open(str(tmp_path / "a.m4a"), "w") as media:
        stream = media.add_stream("aac", RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples()[None], "fltp", "mono")
        frame.sample_rate, frame.pts = RATE, 0
        media.mux([*stream.encode(frame), *stream.encode()])
    assert agreement(segment(tmp_path / "a.m4a").syllables, segmented.syllables) > 0.8
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(SegmenterError, match="needs the extra `video`"):
        segment(tmp_path / "a.m4a")


@pytest.mark.parametrize(
    "change",
    [lambda x: x + 0.3, lambda x: (4 * x).clip(-1, 1), lambda x: x / 100, lambda x: np.stack([x, -x], 1)],
    ids=["offset", "clipped", "quiet", "opposite phase"],
)
def test_rough_recordings(segmented, change):
    assert agreement(segment(change(samples()), sample_rate=RATE).syllables, segmented.syllables) > 0.8


def test_channels(segmented):
    stereo = np.stack([0 * samples(), samples()], axis=1)
    assert segment(stereo, sample_rate=RATE, channel=1).syllables == []
    each = segment(stereo, sample_rate=RATE, channel="each")
    assert each.tier("syllables-2").intervals == segmented.tier("syllables").intervals
    with pytest.raises(SegmenterError, match="no channel 3"):
        segment(stereo, sample_rate=RATE, channel=3)


@pytest.mark.parametrize("model", ["en", "en-gmm"])
@pytest.mark.parametrize("signal", [np.zeros(RATE), np.full(80, 0.1), np.ones(1), np.zeros(170)], ids=len)
def test_silence_and_tiny_files_give_empty_tiers(tmp_path, model, signal):
    segment(signal, sample_rate=RATE, model=model).save(tmp_path / "a.TextGrid")
    empty = [(0, len(signal) / RATE, "")]
    assert read_by_praat(tmp_path / "a.TextGrid") == [
        (n, empty) for n in ("syllables", "canonical", "phones")
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"words " * 99, "not audio"), (b"NIST_1A\n pcm,embedded-shorten-v2.00", "shorten")],
)
def test_what_is_not_audio(tmp_path, data, cause):
    (tmp_path / "a.wav").write_bytes(data)
    with pytest.raises(SegmenterError, match=f"a.wav: .*{cause}"):
        segment(tmp_path / "a.wav")


def test_nan_is_refused_with_its_time(tmp_path):
    signal = samples()
    signal[8000] = np.nan
    soundfile.write(tmp_path / "a.wav", signal, RATE, "FLOAT")
    with pytest.raises(SegmenterError, match="a.wav: NaN .* 0.500 s"):
        segment(tmp_path / "a.wav")
