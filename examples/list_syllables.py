"""Print the example's syllables and its articulation rate."""

from pathlib import Path

import segmenter

result = segmenter.segment(Path(__file__).with_name("example.wav"))
for syllable in result.syllables:
    print(f"{syllable.start:.3f}  {syllable.end:.3f}  {syllable.confidence:.2f}  {syllable.label}")
print(f"{segmenter.measure(result).summary['articulation_rate']:.1f} syllables a second")
