"""From a spelling to its phones."""
