"""The one exception that users catch."""


class SegmenterError(Exception):
    """Input that cannot be used. The message names the file, where there is one, and the cause."""


class UnavailableError(SegmenterError):
    """An extra that is not installed, or a model that cannot be downloaded."""


class UnreadableError(SegmenterError):
    """A transcript that has no words, or whose words there is no way to say."""
