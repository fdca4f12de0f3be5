"""Phone strings and spellings: syllabifiers, syllable classes, pronunciation. No audio."""
