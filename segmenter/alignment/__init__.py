"""Decoding when the words are known: `align`."""
