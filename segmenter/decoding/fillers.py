"""States beyond a model's own that stand for any sound at all. They are numbered after its last."""

import numpy as np

BRIEF, LONG = range(2)
FILLER_COSTS = np.array([3.0, 1.5])  # for each frame, below the best state
