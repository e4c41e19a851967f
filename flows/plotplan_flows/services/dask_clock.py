"""Keeps Dask from waiting for ever for the clock to stand still.

On Windows before Python 3.13, Dask sets its own clock by reading the system's until five readings are equal.
Wine's clock is too fine for that ever to happen.
"""

import time


def coarsen_dasks_clock() -> None:
    """Must come before a process's first use of Dask. The clock is then set to the millisecond."""
    from distributed import metrics

    clock = getattr(metrics.time, "__self__", None)
    if clock and hasattr(clock, "base_timer"):
        clock.base_timer = lambda: round(time.time(), 3)
