"""Phone strings and spellings. No audio."""
