"""Timing two things side by side."""

import statistics
import time


def seconds(*jobs, rounds=15):
    """Each job's median time. They take turns, so a busy machine slows all alike."""
    for job in jobs:
        job()
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, found in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            found.append(time.perf_counter() - start)
    return [statistics.median(found) for found in times]
