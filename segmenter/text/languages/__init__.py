"""From typed text to spoken words, with what is particular to each language."""
