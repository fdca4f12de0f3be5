"""Score segmentation without the transcript against alignment with it, and draw both."""

from pathlib import Path

import segmenter

audio = Path(__file__).with_name("example.wav")
free, aligned = segmenter.segment(audio), segmenter.align(audio)
print(f"Syllable F1 at 50 ms: {segmenter.score(aligned, free).corpus['syllable_f1_50ms'].value:.0f}")
segmenter.plot(audio, free, reference=aligned, tiers=["phones"]).savefig("comparison.png", dpi=150)
