"""Audio files and arrays, read in blocks, on the timeline that Praat or the video shows."""
