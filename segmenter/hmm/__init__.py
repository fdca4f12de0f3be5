"""Hierarchical HMMs: levels, flattening and decoding. No files and no speech knowledge."""
