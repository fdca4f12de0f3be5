Add action command: "Sound", 0, "", 0, "", 0, "To TextGrid (segmenter)...", "", 0, "segment_with.praat"
Add action command: "Sound", 1, "", 0, "", 0, "Align with text (segmenter)...", "", 0, "align_with.praat"
Add action command: "Sound", 1, "TextGrid", 1, "", 0, "Align (segmenter)...", "", 0, "align_grid.praat"
