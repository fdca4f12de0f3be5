"""The one exception that users catch."""


class SegmenterError(Exception):
    """Input that cannot be used. The message names the file, where there is one, and the cause."""
