"""`segmenter app`: a local server over the library, and the page that it serves."""
