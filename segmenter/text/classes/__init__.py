"""The syllable classes of Müller, Möbius and Prescher (2000)."""
