"""Cutting phone strings into syllables: Schmid, Bartlett, Müller and the hybrid."""
