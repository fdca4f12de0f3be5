"""What is computed from tiers: scores, measurements, audits and syllables."""
