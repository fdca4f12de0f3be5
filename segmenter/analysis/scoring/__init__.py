"""Comparing a segmentation with a reference."""
