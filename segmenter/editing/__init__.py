"""Corrections to a `Segmentation`, as pure functions. They know nothing of sound or files."""
