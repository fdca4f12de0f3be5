"""What this computer offers."""

import os


def available_cores() -> int:
    """Those that this process may use, which a job scheduler can make fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
