"""Phones as symbols: alphabets, inventories and syllable structure."""
