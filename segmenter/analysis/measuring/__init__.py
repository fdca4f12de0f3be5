"""`measure`: from the best labels at hand to tables of files, runs, words, syllables and phones."""
