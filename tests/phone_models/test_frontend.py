import librosa
import numpy as np
from helpers import samples

from phone_models import frontend


def spectra(signal, cuts=()):
    return np.concatenate(list(frontend.power_spectra(np.split(signal, cuts))))


def test_mel_filters_cepstra_and_deltas_equal_librosas():
    filters = librosa.filters.mel(sr=16000, n_fft=512, n_mels=22, fmin=100, fmax=7500, htk=True, norm=None)
    np.testing.assert_allclose(frontend.PAPER_BANK.filters, filters.T, atol=1e-5)
    log_mel = np.log(frontend.PAPER_BANK.power(spectra(samples())))
    cepstra = frontend.cepstra(log_mel)
    np.testing.assert_allclose(cepstra, librosa.feature.mfcc(S=log_mel.T, n_mfcc=18).T, atol=1e-3)
    slopes = librosa.feature.delta(cepstra, width=5, axis=0, mode="nearest")
    np.testing.assert_allclose(frontend.deltas(cepstra), slopes, atol=1e-3)


def test_spectra_equal_librosas():
    signal = np.random.default_rng(0).normal(size=4000).astype(np.float32)
    emphasised = librosa.effects.preemphasis(signal, coef=0.97)
    # Frame 1 is centred on sample 240, and librosa centres the window in 512 samples.
    peer = librosa.stft(emphasised[144:], n_fft=512, win_length=320, hop_length=160, center=False).T
    np.testing.assert_allclose(spectra(signal)[2:12, 20:], np.abs(peer[:10, 20:]) ** 2, rtol=0.02, atol=0.01)


def test_a_click_lands_in_the_frame_that_covers_its_time():
    signal = np.zeros(16000, np.float32)
    signal[round(0.505 * 16000)] = 1
    assert spectra(signal).sum(axis=1).argmax() == 50


def test_blocks_leave_no_seams():
    signal = np.tile(samples(), 4)
    np.testing.assert_allclose(spectra(signal, [1, 170, 5000, 5001]), spectra(signal), rtol=1e-3, atol=1e-9)
    power = frontend.PAPER_BANK.power(spectra(signal))
    stretches = frontend.with_context(np.array_split(power, 7), 300, frontend.NORMALISATION_REACH + 4)
    streamed = np.concatenate([frontend.mfcc_with_deltas(rows)[new] for rows, new in stretches])
    np.testing.assert_allclose(streamed, frontend.mfcc_with_deltas(power), atol=1e-3)
