"""Words for a recording that has no transcript, from Whisper. It needs the `recognise` extra."""
