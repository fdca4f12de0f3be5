"""Impulse responses of simulated rooms, from an office to a small hall, by pyroomacoustics."""

import numpy as np
import pyroomacoustics

from phone_models.frontend import SAMPLE_RATE

ROOMS = 240
REVERBERATION = (0.2, 1.1)  # seconds until an echo is 60 dB down
DISTANCE = (0.3, 2.5)  # metres: from a laptop's microphone to one across a large table
MOST_REFLECTIONS = 45  # of one ray; more take long and are faint


def simulated_rooms(seed: int = 0) -> list[np.ndarray]:
    rng = np.random.default_rng(seed)
    np.random.seed(seed)  # pyroomacoustics draws from the global generator
    return [_response(rng) for _ in range(ROOMS)]


def _response(rng: np.random.Generator) -> np.ndarray:
    """It starts with the direct sound, so that no boundary moves."""
    seconds = rng.triangular(REVERBERATION[0], 0.45, REVERBERATION[1])
    size = rng.uniform([3, 3, 2.4], [6, 5, 3]) * [1 + seconds, 1 + seconds, 1 + seconds / 2]
    absorption, reflections = pyroomacoustics.inverse_sabine(seconds, size)
    room = pyroomacoustics.ShoeBox(
        size,
        fs=SAMPLE_RATE,
        materials=pyroomacoustics.Material(absorption),
        max_order=min(reflections, MOST_REFLECTIONS),
        use_rand_ism=True,
    )
    mouth = np.append(rng.uniform(0.6, size[:2] - 0.6), rng.uniform(1.1, 1.7))
    angle = rng.uniform(0, 2 * np.pi)
    step = np.exp(rng.uniform(*np.log(DISTANCE))) * np.array([np.cos(angle), np.sin(angle), -0.25])
    microphone = np.clip(mouth + step, 0.3, size - 0.3)
    room.add_source(mouth)
    room.add_microphone(microphone)
    room.compute_rir()
    delay = np.linalg.norm(mouth - microphone) / room.c * SAMPLE_RATE
    filter_lead = pyroomacoustics.constants.get("frac_delay_length") // 2
    response = room.rir[0][0][round(delay) + filter_lead - 8 :][: int(seconds * SAMPLE_RATE)]
    return np.asarray(response / np.linalg.norm(response), np.float32)
