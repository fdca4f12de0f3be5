"""Who is speaking: from the sound, from marked turns, or from both."""
