"""Transcripts as people have them: one module for each format, and `finding`, which picks."""
