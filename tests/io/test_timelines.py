"""Every sample is read, and lies where Praat or the video shows it."""

import shutil
import subprocess
import sys

import numpy as np
import parselmouth
import pytest
import soundfile
from helpers import EXAMPLE, RATE, samples

from segmenter import SegmenterError, segment
from segmenter.io.audio.recording import Recording
from segmenter.io.corpus import find_audio

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs the ffmpeg program to make files")
LENGTH = len(samples()) / RATE


def encoded(path, *options, before=()):
    subprocess.run(["ffmpeg", "-v", "error", *before, "-i", EXAMPLE, *map(str, options), path], check=True)
    return path


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 44100, 48000])
@pytest.mark.parametrize(
    "options",
    [
        "-b:a 48k",
        "-q:a 4 -ac 2",
        "-q:a 4 -write_xing 0",
        "-b:a 32k -write_xing 0 -write_id3v1 1 -metadata title=x",
    ],
)
def test_an_mp3_is_what_praat_reads(tmp_path, rate, options):
    path = encoded(tmp_path / "a.mp3", "-ar", rate, *options.split())
    np.testing.assert_allclose(
        Recording(path).read(rate), parselmouth.Sound(str(path)).values.mean(axis=0), atol=2e-3
    )


@pytest.mark.parametrize(
    ("suffix", "second"), [("mp3", 16000), ("mp3", 44100), ("ogg", 16000), ("ogg", 44100), ("opus", 48000)]
)
def test_joined_files_are_read_to_their_end(tmp_path, suffix, second):
    parts = [
        encoded(tmp_path / f"{n}.{suffix}", "-ar", rate, "-ac", n) for n, rate in ((1, RATE), (2, second))
    ]
    (path := tmp_path / f"a.{suffix}").write_bytes(b"".join(part.read_bytes() for part in parts))
    sound = Recording(path).read(RATE)
    assert len(sound) / RATE == pytest.approx(2 * LENGTH, abs=0.25)
    assert sound[len(sound) // 2 :].std() > 0.5 * samples().std()
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(SegmenterError, match="truncated"):
        Recording(path).read(RATE)


def test_late_sound_and_gaps_follow_the_containers_clock(tmp_path):
    video = ["-f", "lavfi", "-i", "color=s=32x32:d=6:r=2"]
    late = "asetnsamples=1600,asetpts=PTS+(0.5+gte(T\\,1.95))/TB"
    path = encoded(tmp_path / "a.mkv", "-af", late, "-c:a", "pcm_s16le", "-c:v", "ffv1", before=video)
    expected = np.concatenate(
        [np.zeros(RATE // 2), samples()[: 2 * RATE], np.zeros(RATE), samples()[2 * RATE :]]
    )
    np.testing.assert_allclose(Recording(path).read(RATE)[: len(expected)], expected, atol=1e-4)


@pytest.mark.parametrize(("name", "codec"), [("a.oga", "flac"), ("a.m4a", "alac")])
def test_lossless_codecs_that_need_pyav(tmp_path, monkeypatch, name, codec):
    path = encoded(tmp_path / name, "-c:a", codec)
    np.testing.assert_allclose(Recording(path).read(RATE), samples(), atol=1e-4)
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(SegmenterError, match="ALAC or Ogg FLAC needs the extra `video`"):
        Recording(path).read(RATE)


def test_a_flac_that_was_streamed_and_states_no_length(tmp_path):
    data = subprocess.check_output(["ffmpeg", "-v", "error", "-i", EXAMPLE, "-f", "flac", "-"])
    (tmp_path / "a.flac").write_bytes(data)
    assert np.array_equal(
        Recording(tmp_path / "a.flac").read(RATE), soundfile.read(EXAMPLE, dtype="float32")[0]
    )


@pytest.mark.parametrize("suffix", [".mts", ".ts", ".flv", ".wmv", ".mpeg"])
def test_a_folder_of_camera_and_broadcast_files(tmp_path, suffix):
    subprocess.run(
        ["ffmpeg", "-v", "error", "-i", EXAMPLE, "-ar", "44100", tmp_path / f"a{suffix}"], check=True
    )
    (found,) = find_audio([tmp_path])
    assert Recording(found).measured_duration() == pytest.approx(len(samples()) / RATE, abs=0.15)


def test_of_several_tracks_the_default_is_heard_and_the_others_are_mentioned(tmp_path):
    silence = ["-f", "lavfi", "-t", "3", "-i", "anullsrc=r=16000:cl=mono"]
    tracks = [
        "-map",
        "0",
        "-map",
        "1",
        "-c:a",
        "flac",
        "-disposition:a:0",
        "0",
        "-disposition:a:1",
        "default",
    ]
    subprocess.run(
        ["ffmpeg", "-v", "error", *silence, "-i", EXAMPLE, *tracks, tmp_path / "a.mkv"], check=True
    )
    result = segment(tmp_path / "a.mkv")
    assert len(result.syllables) > 10 and "2 audio tracks, and only number 2" in result.warnings[0]
