Add action command: "Sound", 0, "", 0, "", 0, "To TextGrid (segmenter)", "", 0, "segment.praat"
Add action command: "Sound", 1, "", 0, "", 0, "Align with text (segmenter)...", "", 0, "align.praat"
