"""The voice of each stretch of a recording, as a vector."""

from functools import cache
from pathlib import Path

import numpy as np

from phone_models.frontend import FRAME_RATE, SAMPLE_RATE, with_context
from phone_models.network_layers import STRIDE
from phone_models.voice_network import DIMENSIONS, REACH, VOICE_BANK, VoiceNetwork
from segmenter.io.archive import open_archive
from segmenter.io.audio.recording import Recording
from segmenter.records import Interval

MODEL_PATH = Path(__file__).parent / "pretrained" / "voices.model"
_BLOCK_FRAMES = 6000
_ROWS_A_SECOND = FRAME_RATE / STRIDE


@cache
def _network() -> VoiceNetwork:
    with open_archive(MODEL_PATH, "voice-encoder") as (_, arrays):
        return VoiceNetwork(arrays)


def voice_sums(recording: Recording, spans: list[Interval]) -> np.ndarray:
    """(spans, DIMENSIONS): the network's output summed over each, so that rows add up to longer stretches."""
    edges = np.array([(span.start, span.end) for span in spans]).reshape(-1, 2) * _ROWS_A_SECOND
    sums, done = np.zeros((len(spans), DIMENSIONS), np.float32), 0
    for power, new in with_context(VOICE_BANK.stream(recording.blocks(SAMPLE_RATE)), _BLOCK_FRAMES, REACH):
        rows = _network().embed(power)[new.start // STRIDE : -(-new.stop // STRIDE)]
        running = np.vstack([np.zeros(DIMENSIONS), rows.cumsum(axis=0)])
        inside = np.flatnonzero((edges[:, 1] > done) & (edges[:, 0] < done + len(rows)))
        places = (edges[inside] - done).clip(0, len(rows))
        whole = places.astype(int).clip(max=len(rows) - 1)
        totals = running[whole] + (places - whole)[..., None] * rows[whole]
        sums[inside] += totals[:, 1] - totals[:, 0]
        done += len(rows)
    return sums / np.float32(_ROWS_A_SECOND)
