import numpy as np
import pytest

from segmenter import Model
from segmenter.decoding.frame_scores import ScoreStore, frame_scores
from segmenter.io.audio.recording import Recording


@pytest.mark.parametrize("seconds", [0.5, 59.99, 60.0, 60.01, 61.5, 64.0, 121.0])
def test_any_stretch_of_the_store_is_that_of_the_stream(seconds):
    rng, hmms = np.random.default_rng(0), Model.load("en").hmms
    sound = rng.normal(0, 0.1, round(16000 * seconds)).astype(np.float32)
    whole = np.concatenate([scores for scores, _ in frame_scores(hmms, Recording(sound, 16000))])
    store, last = ScoreStore(hmms, Recording(sound, 16000)), len(whole) - 1
    for start in (0, last // 2, min(5999, last), min(6000, last), last):
        for end in (start + 1, start + 150, last + 9):
            assert np.array_equal(np.concatenate([s for s, _ in store.between(start, end)]), whole[start:end])
