"""The ways to syllabify, behind `base.Method`."""
