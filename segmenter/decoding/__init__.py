"""From sound to tiers: the hierarchy or a transcript as a graph, and the best path through it."""
