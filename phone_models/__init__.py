"""Sound to phone-state scores. Internal: programs should import `segmenter` alone."""

__all__: list[str] = []
